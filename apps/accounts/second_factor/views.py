from textwrap import wrap
from urllib.parse import quote, urlencode

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables

from apps.accounts import signing_in
from apps.accounts.second_factor import services
from apps.accounts.second_factor.forms import CodeForm, NewAppForm
from apps.accounts.services import account_of
from apps.core.qr import qr_code
from apps.core.repeats import acted, once
from apps.core.web import form_page, posted, refusals_on

_NEW_SECRET = "new_app_secret"


@login_not_required
@sensitive_post_parameters()
@form_page
def code(request: HttpRequest) -> HttpResponse:
    """The second step of every sign-in."""
    user, destination = signing_in.waiting_for_code(request)
    if user is None:
        if destination or not request.user.is_authenticated:
            messages.info(request, _("That took too long. Sign in again."))
            return redirect_to_login(destination) if destination else redirect("accounts:login")
        return redirect("workspace:projects")
    form = CodeForm(posted(request))
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with refusals_on(form):
            if services.spend_code(user, form.cleaned_data["code"]):
                left = _("You used a recovery code. Codes left: %(left)d.")
                messages.warning(request, left % {"left": services.recovery_codes_left(user)})
            return signing_in.open_session(request, user, destination)
    return render(request, "accounts/code.html", {"form": form, "account": user})


@sensitive_post_parameters()
@sensitive_variables()
@form_page
def set_up(request: HttpRequest) -> HttpResponse:
    user = account_of(request.user)
    if _NEW_SECRET not in request.session:
        if user.has_second_factor and request.method == "POST":
            messages.info(request, _shown_once())
            return redirect("accounts:second_factor")
        # It stays the same, since a phone may reload this page on the way back from the app.
        request.session[_NEW_SECRET] = services.new_secret()
    secret = request.session[_NEW_SECRET]
    form = NewAppForm(posted(request), request=request)
    if form.is_valid():
        with refusals_on(form):
            codes = services.set_up(user, secret, **form.cleaned_data)
            del request.session[_NEW_SECRET]
            update_session_auth_hash(request, user)
            return _show(request, codes)
    label = quote(f"FMEA:{user.username} ({request.get_host().partition(':')[0]})")
    address = f"otpauth://totp/{label}?{urlencode({'secret': secret, 'issuer': 'FMEA'})}"
    context = {"form": form, "secret": secret, "address": address, "qr": qr_code(address)}
    context["in_fours"] = " ".join(wrap(secret, 4))
    return render(request, "accounts/second_factor_set_up.html", context)


@sensitive_post_parameters()
@form_page
@once
def manage(request: HttpRequest) -> HttpResponse:
    user = account_of(request.user)
    if not user.has_second_factor:
        return redirect("accounts:set_up_second_factor")
    form = CodeForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            services.spend_code(user, form.cleaned_data["code"])
            if "turn_off" not in request.POST:
                page = _show(request, services.renew_recovery_codes(user))
                return acted(page, location=request.path, message=_shown_once())
            services.remove(user, user)
            update_session_auth_hash(request, user)
            messages.success(request, _("The second factor is off."))
            return redirect("accounts:profile")
    context = {"form": form, "left": services.recovery_codes_left(user)}
    return render(request, "accounts/second_factor.html", context)


def _show(request: HttpRequest, codes: list[str]) -> HttpResponse:
    """No redirect: the codes would have to wait in a cookie or in the session table."""
    context = {
        "codes": ["-".join(wrap(code, 4)) for code in codes],
        "onward": signing_in.destination_of(request) or reverse("accounts:profile"),
    }
    return render(request, "accounts/recovery_codes.html", context)


def _shown_once() -> str:
    return _(
        "That was done already. Recovery codes are shown once: if they are lost, make new ones."
    )
