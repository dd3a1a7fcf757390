"""Who is calling, and whether their token may do this, and how often."""

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from apps.accounts.models import ApiToken, User
from apps.accounts.services import TOKEN_PREFIX, authenticate_token


class HashedTokenAuthentication(TokenAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        found = super().authenticate(request)
        # Any other header may be meant for a proxy, with a browser's session behind it.
        if found is None and TOKEN_PREFIX in request.headers.get("Authorization", ""):
            raise AuthenticationFailed(_("Send the token as “Authorization: Token …”."))
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = authenticate_token(key)
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, revoked or expired."))
        return token.user, token


class TokenMayWrite(BasePermission):
    code = "read_only_token"
    message = gettext_lazy("This token is read-only.")

    def has_permission(self, request: Request, view: object) -> bool:
        if request.method in SAFE_METHODS or getattr(view, "stores_nothing", False):
            return True
        return not (isinstance(request.auth, ApiToken) and request.auth.read_only)


class CallerThrottle(SimpleRateThrottle):
    """Counts in this process's memory: for each token, or for each person in a browser."""

    def get_rate(self) -> str | None:
        return None if settings.API_RATE == "off" else settings.API_RATE

    def get_cache_key(self, request: Request, view: object) -> str:
        caller = request.auth.digest if isinstance(request.auth, ApiToken) else request.user.pk
        return f"api-rate:{caller}"
