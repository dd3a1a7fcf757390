"""The conversation with the provider, which django-allauth holds: discovery, state, PKCE, tokens.

Its own views are not used, since they would bring sign-up forms and matching by e-mail address.
"""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import requests
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialLogin
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.sso.identity import Identity
from apps.core.errors import Forbidden, Invalid, Refusal
from apps.core.text import is_storable
from apps.core.web import absolute_url

logger = logging.getLogger("fmea.sign_in")

# While the provider hangs, each attempt would hold a thread that people who are rating need.
SECONDS_AFTER_A_TIMEOUT = 15
_TIMED_OUT = "provider-timed-out"
_BAD_ANSWER = (
    *(requests.RequestException, OAuth2Error),
    *(AttributeError, LookupError, TypeError, ValueError),  # JSON of another shape
)


class ProviderDown(Refusal):
    status = 503
    code = "provider_down"
    default_message = gettext_lazy(
        "The sign-in service cannot be reached. Try again in a moment. If it goes on, tell your "
        "administrator."
    )


class _Adapter(OpenIDConnectOAuth2Adapter):
    def get_provider(self) -> "_Provider":
        return _Provider(self.request)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return absolute_url(reverse("accounts:sso_callback"), request)


class _Provider(OpenIDConnectProvider):
    oauth2_adapter_class = _Adapter

    def __init__(self, request: HttpRequest) -> None:
        given = settings.OIDC
        options = {
            "server_url": given["issuer"],
            "scope": given["scopes"],
            "oauth_pkce_enabled": True,
            "token_auth_method": None if given["client_secret"] else "none",
        }
        app = SocialApp(
            provider=self.id,
            provider_id="sso",
            client_id=given["client_id"],
            secret=given["client_secret"],
            settings=options,
        )
        super().__init__(request, app)

    def sociallogin_from_response(self, request: HttpRequest, response: Any) -> SocialLogin:
        return SocialLogin(account=SocialAccount(extra_data=response))


def begin(request: HttpRequest, **errand: Any) -> str:
    """The provider's address for this browser. `errand` waits in the session for its return."""
    if cache.get(_TIMED_OUT):
        raise ProviderDown
    nonce = secrets.token_urlsafe()
    with _asking(otherwise=ProviderDown()):
        reply = _Provider(request).redirect(
            request, "login", data=errand, auth_params={"nonce": nonce}, nonce=nonce
        )
    return reply["Location"]


def take_state(request: HttpRequest) -> dict[str, Any]:
    """What `begin` kept, with the errand as `data`. It can be taken once, in the same browser."""
    try:
        return _Provider(request).unstash_redirect_state(request, request.GET.get("state", ""))
    except PermissionDenied:
        message = _("This sign-in took too long, was used already, or began in another browser.")
        raise Invalid(message, code="state") from None


def finish(request: HttpRequest, state: dict[str, Any]) -> Identity:
    if not request.GET.get("code"):
        logger.warning("The provider sent no code, but %.100r", request.GET.get("error"))
        raise Forbidden(_("The sign-in was cancelled, or the sign-in service refused it."))
    message = _(
        "The answer of the sign-in service has expired or is not valid. Try again. If it goes "
        "on, tell your administrator."
    )
    with _asking(otherwise=Invalid(message, code="token")):
        return Identity.from_claims(_claims(request, state))


def _claims(request: HttpRequest, state: dict[str, Any]) -> dict[str, Any]:
    provider = _Provider(request)
    adapter, app = provider.get_oauth2_adapter(request), provider.app
    app.settings["fetch_userinfo"] = "userinfo_endpoint" in adapter.openid_config
    client = adapter.get_client(request, app)
    tokens = adapter.get_access_token_data(request, app, client, state["pkce_code_verifier"])
    login = adapter.complete_login(request, app, adapter.parse_token(tokens), response=tokens)
    id_token = login.account.extra_data["id_token"]
    details = login.account.extra_data.get("userinfo", id_token)
    subject = id_token["sub"]
    if id_token.get("nonce") != state["nonce"]:
        raise ValueError("the ID token is for another sign-in")
    if details["sub"] != subject:
        raise ValueError("the user info is about someone else")
    if not (0 < len(subject) <= SocialAccount.uid.field.max_length and is_storable(subject)):
        raise ValueError("the subject cannot be stored")
    return details | id_token


@contextmanager
def _asking(otherwise: Refusal) -> Iterator[None]:
    """The person gets a plain refusal, and the log gets the cause."""
    try:
        yield
    except _BAD_ANSWER as error:
        logger.warning("Single sign-on failed: %.500r", error.__cause__ or error)
        if isinstance(error, requests.Timeout):
            cache.set(_TIMED_OUT, True, SECONDS_AFTER_A_TIMEOUT)
        raise (ProviderDown() if _says_down(error) else otherwise) from None


def _says_down(error: Exception) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500  # as the proxy in front of it answers
    return isinstance(error, requests.ConnectionError | requests.Timeout)
