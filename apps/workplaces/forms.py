"""These forms only collect input. Every rule is in the services."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.forms import RecordForm
from apps.projects.forms.fields import hazard_class_choices
from apps.workplaces.models import Person, Workplace
from apps.workplaces.services import people, workplaces

ROLES = [*Person.Role.choices, ("", _("Not named in the record"))]


class WorkplaceForm(RecordForm):
    model = Workplace
    names = workplaces.FIELDS
    help_texts = {
        "employer": _("The company or person, as the record should name them."),
        "registration_number": _("Such as its social security number."),
        "activity_code": _("Such as its NACE code."),
        "departments": _("One to a line. They are offered wherever a department is typed."),
        "hazard_class": _(
            "The renewal periods are those used in Turkey. Check what your law asks."
        ),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["hazard_class"].choices = hazard_class_choices()  # type: ignore[attr-defined]
        self.fields["departments"].widget.attrs["rows"] = 6
        if self.is_new:
            self.fields["own_role"] = forms.ChoiceField(
                label=_("Your role there"),
                choices=ROLES,
                initial=Person.Role.SPECIALIST,
                required=False,
            )


class PersonForm(RecordForm):
    model = Person
    names = people.FIELDS
    help_texts = {
        "manages": _("They can change its details and people, and add projects to it."),
    }

    username = forms.CharField(
        label=_("Username (optional)"),
        required=False,
        max_length=limits.NAME_LENGTH,
        help_text=_("Their account can then open this workplace. That opens none of its projects."),
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}),
    )

    def __init__(self, *args: Any, instance: Person | None = None) -> None:
        super().__init__(*args, instance=instance)
        self.fields["role"].choices = ROLES  # type: ignore[attr-defined]
        self.fields["name"].required = not self.is_new  # an account brings its own
        if instance:
            self.initial["username"] = instance.username
        else:
            self.initial["role"] = Person.Role.EMPLOYER

    def remembers(self, name: str) -> bool:
        return not self.is_new

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}


class LogoForm(forms.Form):
    logo = forms.FileField(
        label=_("Logo"),
        help_text=_("A PNG, JPEG or WebP picture. What is transparent becomes white."),
        widget=forms.FileInput({"accept": "image/*"}),
    )
