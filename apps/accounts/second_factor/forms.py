from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.forms import OwnerForm


def _code_field(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.CharField:
    widget = forms.TextInput(attrs={"autocomplete": "one-time-code", "inputmode": "numeric"})
    return forms.CharField(label=label, help_text=help_text, max_length=40, widget=widget)


_EITHER = _("The six digits in your authenticator app, or one of your recovery codes.")


class CodeForm(forms.Form):
    code = _code_field(_("Code"), _EITHER)


class NewAppForm(OwnerForm):
    code = _code_field(_("The six digits that the app now shows"))
    present_code = _code_field(_("A code from your present phone"), _EITHER)
    field_order = ["code", "present_code", "password"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.pop("password" if self.user.has_second_factor else "present_code", None)
