from math import ceil
from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from apps.accounts import forms, password_links, services, signing_in
from apps.accounts.models import User
from apps.accounts.sso.services import is_linked
from apps.core.repeats import acted, once
from apps.core.web import form_page, posted, refusals_on


class SignIn(auth_views.LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            is_set_up=services.has_administrator(), **_ways_in(), **kwargs
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        services.require_passwords()
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        return signing_in.admit(self.request, form.get_user(), self.get_redirect_url())


def _ways_in() -> dict[str, Any]:
    return {"provider": settings.OIDC.get("name"), "passwords": settings.PASSWORDS_ENABLED}


class NeedsPasswords(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        services.require_passwords()
        return super().dispatch(request, *args, **kwargs)


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    """django-axes calls this in place of the sign-in page."""
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    context = {"minutes": ceil(seconds / 60)}
    response = render(request, "accounts/locked_out.html", context, status=429)
    response["Retry-After"] = seconds
    return response


class PasswordChange(NeedsPasswords, SuccessMessageMixin, auth_views.PasswordChangeView):
    template_name = "accounts/password_change.html"
    success_url = reverse_lazy("accounts:profile")
    success_message = _("Your password has been changed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        services.account_of(self.request.user)
        return super().get_form_kwargs()


@method_decorator(login_not_required, name="dispatch")
class PasswordReset(NeedsPasswords, SuccessMessageMixin, auth_views.PasswordResetView):
    form_class = forms.PasswordResetForm
    template_name = "accounts/password_reset.html"
    subject_template_name = "accounts/password_reset_subject.txt"
    email_template_name = "accounts/password_reset_mail.txt"
    success_url = reverse_lazy("accounts:login")
    success_message = _("If an account has that address, a link is on its way. Check your mail.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(mail_enabled=settings.MAIL_ENABLED, **kwargs)


@method_decorator(login_not_required, name="dispatch")
class PasswordResetConfirm(NeedsPasswords, auth_views.PasswordResetConfirmView):
    template_name = "accounts/password_reset_confirm.html"
    token_generator = password_links.token_generator
    success_url = reverse_lazy("workspace:projects")

    def form_valid(self, form: Any) -> HttpResponse:
        super().form_valid(form)
        if form.user.has_second_factor:
            messages.success(self.request, _("Your password has been changed."))
        else:
            messages.success(self.request, _("Your password is set, and you are signed in."))
        return signing_in.admit(self.request, form.user)


@login_not_required
@sensitive_post_parameters()
@form_page
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    services.check_setup_link(secret)
    form = forms.FirstAdministratorForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            password = form.cleaned_data["password1"]
            user = services.create_first_administrator(secret, form.instance, password)
            return signing_in.admit(request, user)
    return render(request, "accounts/setup.html", {"form": form})


@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    form = forms.LanguageForm(request.POST)
    if request.user.is_authenticated and form.is_valid():
        services.update_profile(request.user, **form.cleaned_data)
    return set_language(request)


@sensitive_post_parameters("password")
@form_page
@once
def profile(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if request.method == "POST":
        user.refresh_from_db(from_queryset=User.objects.select_for_update(no_key=True))
    form = _profile_form(user, posted(request))
    if form.is_valid():
        with refusals_on(form):
            services.update_profile(user, **form.cleaned_data)
            messages.success(request, _("Your profile has been saved."))
            response = redirect("accounts:profile")
            # An earlier switch left this cookie, which would overrule "same as the browser".
            response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
            return response
    return _profile_page(request, form=form)


@require_POST
@once
def create_token(request: HttpRequest) -> HttpResponse:
    form = forms.TokenForm(request.POST)
    if form.is_valid():
        with refusals_on(form):
            token, secret = services.create_token(cast(User, request.user), **form.cleaned_data)
            # No redirect: the secret would have to wait in a cookie or in the session table.
            return acted(
                render(request, "accounts/token.html", {"token": token, "secret": secret}),
                location=reverse("accounts:profile"),
                message=gettext(
                    "That token was already made and still works. It is shown only once: if "
                    "it is lost, revoke it and make another."
                ),
            )
    return _profile_page(request, token_form=form)


@require_POST
@once
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    services.revoke_token(cast(User, request.user), token_id)
    messages.success(request, _("The token no longer works."))
    return redirect("accounts:profile")


def _profile_form(user: User, data: Any = None) -> forms.LanguageForm:
    initial = {name: getattr(user, name) for name in services.PROFILE_FIELDS}
    if user.is_guest:
        return forms.LanguageForm(data, initial=initial)
    return forms.ProfileForm(data, initial=initial, user=user)


def _profile_page(request: HttpRequest, **bound_forms: Any) -> HttpResponse:
    user = cast(User, request.user)
    context = {
        "form": _profile_form(user),
        "token_form": forms.TokenForm(),
        "tokens": user.api_tokens.all(),
        "is_linked": is_linked(user),
        **_ways_in(),
    }
    return render(request, "accounts/profile.html", context | bound_forms)
