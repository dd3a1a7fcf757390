"""Changing accounts: the first administrator, profiles and API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import ApiToken, SetupLink, User
from apps.core import disk, history
from apps.core.errors import Forbidden, Invalid, NotFound
from apps.core.models import Change
from apps.core.validation import validate

# Named when someone is signed in without a password, since django-axes adds a second backend.
SESSION_BACKEND = "django.contrib.auth.backends.ModelBackend"
PROFILE_FIELDS = {"name", "email", "language"}
TOKEN_PREFIX = "fmea_"
TOKEN_DAYS = 365
MAX_TOKEN_DAYS = 3650
# Recording every use would turn each API read into a write.
LAST_USED_PRECISION = timedelta(minutes=1)


def digest(secret: str) -> str:
    """Our secrets are long and random, so a fast hash without salt is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def require_passwords() -> None:
    if not settings.PASSWORDS_ENABLED:
        message = _("Passwords are switched off on this server. Sign in with %(provider)s.")
        raise Forbidden(message % {"provider": settings.OIDC["name"]}, code="passwords_off")


def account_of(user: User | AnonymousUser) -> User:
    """For what only a full account has."""
    if not isinstance(user, User) or user.is_guest:
        raise Forbidden(_("You sign in with your personal link, so you have no password."))
    return user


def issue_setup_link() -> str | None:
    """A path that creates the first administrator, or None if there is one. Voids earlier links."""
    if has_administrator() or not settings.PASSWORDS_ENABLED:
        SetupLink.objects.all().delete()
        return None
    secret = secrets.token_urlsafe(24)
    SetupLink.objects.update_or_create(pk=1, defaults={"digest": digest(secret)})
    return reverse("accounts:setup", args=[secret])


def check_setup_link(secret: str) -> None:
    require_passwords()
    if has_administrator() or not SetupLink.objects.filter(digest=digest(secret)).exists():
        raise _spent_setup_link()


@transaction.atomic
def create_first_administrator(secret: str, user: User, password: str) -> User:
    # Of two requests at once, only one deletes the row.
    claimed, _counts = SetupLink.objects.filter(digest=digest(secret)).delete()
    if not claimed or has_administrator():
        raise _spent_setup_link()
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid.from_validation(error) from error
    user.is_staff = user.is_superuser = True
    user.set_password(password)
    validate(user)
    user.save()
    history.entry(user, Change.Verb.CREATE, user, after={"is_superuser": True}).save()
    return user


def has_administrator() -> bool:
    return User.objects.filter(is_superuser=True).exists()


def _spent_setup_link() -> NotFound:
    return NotFound(
        _(
            "This link has been used or replaced. Sign in, or use the link that the server "
            "printed when it last started."
        )
    )


@transaction.atomic
def update_profile(user: User, **values: str) -> None:
    """A guest's name and address belong to the project that invited them."""
    allowed = {"language"} if user.is_guest else PROFILE_FIELDS
    if not values.keys() <= allowed:
        raise Forbidden(_("You cannot change that part of your account."))
    stored = User.objects.select_for_update().get(pk=user.pk)
    after = {name: value for name, value in values.items() if getattr(stored, name) != value}
    before = {name: getattr(stored, name) for name in after}
    for name, value in after.items():
        setattr(stored, name, value)
    validate(stored, constraints=False)
    stored.save(update_fields=after)
    if after.keys() - {"language"}:
        history.entry(user, Change.Verb.UPDATE, stored, before=before, after=after).save()
    user.refresh_from_db(fields=list(values))


@transaction.atomic
def create_token(
    user: User, name: str, *, read_only: bool = False, days: int | None = TOKEN_DAYS
) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be read again. `days=None` never expires."""
    if user.is_guest or not user.is_active:
        raise Forbidden(_("API tokens are for active accounts with a password, not for guests."))
    if days is not None and not 1 <= days <= MAX_TOKEN_DAYS:
        message = _("A token lasts from 1 to %(limit)d days.")
        raise Invalid(message % {"limit": MAX_TOKEN_DAYS}, place="days")
    secret = TOKEN_PREFIX + secrets.token_hex(24)
    token = ApiToken(
        user=user,
        name=name.strip(),
        digest=digest(secret),
        ending=secret[-4:],
        read_only=read_only,
        expires_at=None if days is None else timezone.now() + timedelta(days=days),
    )
    validate(token, constraints=False)
    token.save()
    history.entry(user, Change.Verb.CREATE, token, after=history.snapshot(token)).save()
    return token, secret


@transaction.atomic
def revoke_token(user: User, token_id: int) -> None:
    token = user.api_tokens.filter(pk=token_id).first()
    if token is None:
        raise NotFound
    history.entry(user, Change.Verb.DELETE, token, before=history.snapshot(token)).save()
    token.delete()


def authenticate_token(secret: str) -> ApiToken | None:
    """The token, with its `user` loaded, if it may be used now."""
    if (token := _usable_token(secret)) is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or abs(now - token.last_used_at) > LAST_USED_PRECISION:
        token.last_used_at = now
        with disk.unless_full():
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _usable_token(secret: str) -> ApiToken | None:
    usable = ApiToken.objects.filter(user__is_active=True, user__is_guest=False)
    token = usable.select_related("user").filter(digest=digest(secret)).first()
    return None if token is None or token.is_expired else token


def belongs_to_account(cookies: dict[str, str], authorization: str) -> bool:
    """A first look at a request's token or session, which signs nobody in and writes nothing."""
    if TOKEN_PREFIX in authorization:
        return _usable_token(authorization.split()[-1]) is not None
    account_id = SessionStore(cookies.get(settings.SESSION_COOKIE_NAME)).get(SESSION_KEY, 0)
    return User.objects.filter(pk=account_id, is_active=True, is_guest=False).exists()
