from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET

from apps.accounts import signing_in
from apps.accounts.forms import OwnerForm
from apps.accounts.roles import role_of
from apps.accounts.services import account_of
from apps.accounts.sso import services
from apps.accounts.sso.identity import Identity
from apps.core.errors import Forbidden, Refusal
from apps.core.web import form_page, posted, refusals_on

View = Callable[[HttpRequest], HttpResponse]


def _with_provider(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        if settings.OIDC:
            return view(request)
        messages.info(request, _("This server has no single sign-on."))
        return redirect("accounts:profile" if request.user.is_authenticated else "accounts:login")

    return guarded


@login_not_required
@require_GET
@_with_provider
def start(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the content security policy lets no form lead to another site."""
    from apps.accounts.sso import protocol  # slow to import, and most servers never need it

    errand = {"destination": signing_in.destination_of(request)}
    try:
        return HttpResponseRedirect(protocol.begin(request, **errand))
    except Refusal as refusal:
        return _failed(request, refusal, errand)


@login_not_required
@require_GET
@_with_provider
def callback(request: HttpRequest) -> HttpResponse:
    from apps.accounts.sso import protocol

    errand: dict[str, Any] = {}
    try:
        state = protocol.take_state(request)
        errand = state["data"]
        identity = protocol.finish(request, state)
        if "link_to" in errand:
            return _link(request, identity, errand["link_to"])
        account, is_new = services.account_for(identity)
    except Refusal as refusal:
        return _failed(request, refusal, errand)
    if is_new:
        welcome = _("Welcome. A new account was made for you, with the username %(username)s.")
        messages.success(request, welcome % {"username": account.username})
    return signing_in.admit(request, account, errand["destination"])


def _link(request: HttpRequest, identity: Identity, account_id: int) -> HttpResponse:
    if request.user.pk != account_id:
        raise Forbidden(_("You were signed out meanwhile, so nothing was linked."))
    account = account_of(request.user)
    services.link(account, identity)
    names = {"provider": settings.OIDC["name"]}
    messages.success(request, _("You can now sign in with %(provider)s.") % names)
    if (role := services.role_from_groups(account, identity)) != role_of(account):
        warning = _("When you do, your groups there will change your role to: %(role)s.")
        messages.warning(request, warning % {"role": role.label})
    return redirect("accounts:profile")


def _failed(request: HttpRequest, refusal: Refusal, errand: dict[str, Any]) -> HttpResponse:
    context = {"refusal": refusal, "provider": settings.OIDC["name"]} | errand
    return render(request, "accounts/sso_failed.html", context, status=refusal.status)


@sensitive_post_parameters()
@form_page
@_with_provider
def link(request: HttpRequest) -> HttpResponse:
    from apps.accounts.sso import protocol

    account = account_of(request.user)
    is_linked = services.is_linked(account)
    if request.method == "POST" and is_linked != ("unlink" in request.POST):
        return redirect("accounts:profile")  # done already, from another page
    # Unlinking always asks for the password, which shows that a way in is left.
    form = OwnerForm(posted(request), request=request, always=is_linked)
    context = {"form": form, "is_linked": is_linked, "provider": settings.OIDC["name"]}
    if form.is_valid() and is_linked:
        with refusals_on(form):
            services.unlink(account, account)
            messages.success(request, _("Unlinked. Sign in with your password from now on."))
            return redirect("accounts:profile")
    elif form.is_valid():
        errand = {"link_to": account.pk}
        try:
            context["onward"] = protocol.begin(request, **errand)
        except Refusal as refusal:
            return _failed(request, refusal, errand)
    return render(request, "accounts/sso_link.html", context)
