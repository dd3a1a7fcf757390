import logging
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth_forms
from django.core.cache import cache
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from apps.accounts.models import User
from apps.accounts.password_links import password_link
from apps.accounts.services import account_of
from apps.accounts.signing_in import signed_in_recently
from apps.core import limits, mail
from apps.core.clashes import ClashForm
from apps.core.jobs.queue import record_failure

logger = logging.getLogger("fmea.sign_in")

RESET_MAIL_PAUSE_SECONDS = 120


class FirstAdministratorForm(auth_forms.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["name", "username", "email"]
        field_classes = {"username": auth_forms.UsernameField}
        help_texts = {
            "username": _("You sign in with this. It cannot hold spaces."),
            "email": _("Optional. Reminders and password resets go here."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["username"].widget.attrs["autofocus"]
        self.fields["password1"].help_text = _(
            "At least 8 characters. Not a common password, only digits, or like your name."
        )
        self.fields["password2"].help_text = ""


class LanguageForm(forms.Form):
    language = forms.ChoiceField(
        label=_("Language"),
        choices=[("", _("Same as the browser")), *settings.LANGUAGES],
        required=False,
    )


class ProfileForm(ClashForm, LanguageForm):
    not_stored = ("password",)

    name = forms.CharField(label=_("Full name"), max_length=limits.NAME_LENGTH, required=False)
    email = forms.EmailField(
        label=_("Email address"),
        max_length=254,
        required=False,
        help_text=_("Optional. Reminders and password resets go here."),
    )
    password = forms.CharField(
        label=_("Your password"),
        help_text=_("Needed only to change the email address."),
        required=False,
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    field_order = ["name", "language", "email", "password"]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if not user.uses_password:
            del self.fields["password"]

    def clean(self) -> None:
        # Whoever sets the address can reset the password, and phones get left unlocked.
        password = self.cleaned_data.pop("password", "")
        is_new_address = self.cleaned_data.get("email", self.user.email) != self.user.email
        if is_new_address and self.user.uses_password and not self.user.check_password(password):
            self.add_error("password", _("Enter your password to change the email address."))


class OwnerForm(forms.Form):
    """Before a new way in is added, the password shows that the owner is at the device."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )

    def __init__(self, data: Any, *, request: HttpRequest, always: bool = False) -> None:
        super().__init__(data)
        self.user = account_of(request.user)
        if not self.user.uses_password or (signed_in_recently(request) and not always):
            del self.fields["password"]

    def clean(self) -> None:
        password = self.cleaned_data.pop("password", None)
        if password is not None and not self.user.check_password(password):
            self.add_error("password", _("That is not your password."))


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What is it for?"), max_length=limits.NAME_LENGTH)
    days = forms.TypedChoiceField(
        label=_("Expires"),
        choices=[
            (30, _("In 30 days")),
            (90, _("In 90 days")),
            (365, _("In a year")),
            ("", _("Never")),
        ],
        coerce=int,
        empty_value=None,
        initial=90,
        required=False,
    )
    read_only = forms.BooleanField(label=_("Read-only: it can change nothing"), required=False)

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, auto_id="token_%s")  # the profile's form has a "name" too


class PasswordResetForm(auth_forms.PasswordResetForm):
    def send_mail(  # type: ignore[override]
        self, subject: str, body: str, context: dict[str, Any], *_addresses: Any, **_html: Any
    ) -> None:
        user = context["user"]
        # Anyone can post this form, so it must not be a way to flood a mailbox.
        if not cache.add(f"password-reset:{user.pk}", True, RESET_MAIL_PAUSE_SECONDS):
            return
        origin = settings.BASE_URL or f"{context['protocol']}://{context['domain']}"
        context = context | {"link": origin + password_link(user)}
        title = "".join(render_to_string(subject, context).splitlines())
        try:
            user.email_user(title, render_to_string(body, context))
        except (OSError, ValueError) as error:
            # The page stays the same, or it would tell who has an account.
            faults = [user.username, *mail.explained(error)]
            logger.warning("A password link was not mailed: %s", faults)
            general = gettext_noop("The mail server did not take a password link.")
            record_failure("password_mail", mail.as_job_error(faults, general))
