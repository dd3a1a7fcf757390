"""These forms only collect input. Every rule is in the services."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.approvals.services import REOPENING_REASONS, SIGNATORY_FIELDS
from apps.core import limits
from apps.core.forms import RecordForm
from apps.projects.forms.fields import hazard_class_choices
from apps.projects.header import HEADER_FIELDS, is_shown
from apps.projects.models import Member, Project, Revision
from apps.projects.services.projects import RECORD_FIELDS

CURRENT = "current"


class DetailsForm(RecordForm):
    model = Project
    names = RECORD_FIELDS
    help_texts = {
        "programme": _("The product family, model or year that it belongs to."),
        "key_date": _("By when it must be complete, such as the start of production."),
        "hazard_class": _(
            "The renewal periods are those used in Turkey. Check what your law asks."
        ),
        "valid_until": _("Leave it empty to count from the hazard class, or set any other date."),
    }

    def __init__(self, *args: Any, instance: Project, **options: Any) -> None:
        super().__init__(*args, instance=instance, **options)
        hazard_class: Any = self.fields["hazard_class"]
        hazard_class.choices = hazard_class_choices()
        for name in self.names:
            if not (name in self.data or is_shown(instance.kind, instance, name)):
                del self.fields[name]
        if "hazard_class" not in self.fields:
            self.fields["valid_until"].help_text = _("When this FMEA is due for review, if ever.")

    @property
    def header(self) -> list[forms.BoundField]:
        return [self[name] for name in HEADER_FIELDS if name in self.fields]


class SignatoryForm(RecordForm):
    model = Member
    names = SIGNATORY_FIELDS

    def __init__(self, *args: Any, instance: Member) -> None:
        super().__init__(*args, instance=instance, prefix=f"member{instance.pk}")
        self.member = instance


class ApprovalForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)


class ReopenForm(forms.Form):
    reason = forms.ChoiceField(
        label=_("Why is the assessment being revised?"),
        choices=[(reason.value, reason.label) for reason in REOPENING_REASONS],
        widget=forms.RadioSelect,
    )
    note = forms.CharField(
        label=_("What happened, or what has changed?"),
        required=False,
        max_length=limits.TEXT_LENGTH,
        widget=forms.Textarea({"rows": 3}),
    )


class CompareForm(forms.Form):
    """Cleans each side to a revision's number, or to None for the project as it stands."""

    def __init__(self, approved: Iterable[Revision], *args: Any) -> None:
        super().__init__(*args)
        choices = [(str(revision.number), str(revision)) for revision in approved]
        choices.append((CURRENT, gettext("As it stands now")))
        for name, label in (("old", gettext("From")), ("new", gettext("To"))):
            self.fields[name] = forms.TypedChoiceField(
                label=label,
                choices=choices,
                coerce=lambda key: None if key == CURRENT else int(key),
            )
