from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits


class SaveTemplateForm(forms.Form):
    # Not prefilled: a project's name is often the client's.
    name = forms.CharField(
        label=_("Name of the template"),
        max_length=limits.NAME_LENGTH,
        help_text=_("Name the kind of work, such as “Small bakery”, and not the client."),
    )
    shared = forms.TypedChoiceField(
        label=_("Who can use it?"),
        choices=[("no", _("Only me")), ("yes", _("Everyone with an account here"))],
        coerce=lambda choice: choice == "yes",
        initial="no",
        widget=forms.RadioSelect,
        help_text=_("The admin panel lists every template."),
    )


class StartProjectForm(forms.Form):
    name = forms.CharField(label=_("Name of the new project"), max_length=limits.NAME_LENGTH)
