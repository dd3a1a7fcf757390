"""Which account an identity opens: made on first sign-in, or linked by its signed-in owner."""

import re
from itertools import count

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Role, give_role, role_of
from apps.accounts.sso.identity import Identity
from apps.core import history, limits
from apps.core.errors import Conflict, Forbidden

_USERNAME_LENGTH = 140  # leaves room for a number
_EMAIL_LENGTH = 254


def links() -> QuerySet[SocialAccount]:
    """By issuer, since another provider could give the same subject to another person."""
    return SocialAccount.objects.filter(provider=settings.OIDC.get("issuer", ""))


def is_linked(account: User) -> bool:
    return bool(settings.OIDC) and links().filter(user=account).exists()


def account_for(identity: Identity) -> tuple[User, bool]:
    """The account to sign in, with the role that its groups give today, and whether it is new."""
    try:
        with transaction.atomic():
            owners = links().filter(uid=identity.subject).values("user")
            known = User.objects.select_for_update(no_key=True).filter(pk__in=owners).first()
            if known is None:
                _require_welcome(identity)
            account = known or _make_account(identity)
            before, role = role_of(account), role_from_groups(account, identity)
            if role != before:
                give_role(account, role)
                history.log_difference(None, account, {"role": before}, {"role": role})
    except IntegrityError:  # two first sign-ins at once
        raise Conflict from None
    # Only now, so that a role is taken away from someone who is refused, too.
    _require_welcome(identity)
    if not account.is_active:
        raise Forbidden(_("Your account here is switched off. Ask your administrator."))
    return account, known is None


def role_from_groups(account: User, identity: Identity) -> Role:
    """A role for which no group is named is left to the admin panel."""
    for role in (Role.ADMINISTRATOR, Role.SPECIALIST):
        named = settings.OIDC["groups"][role]
        if identity.groups.intersection(named) if named else role_of(account) == role:
            return role
    return Role.ORDINARY


def _require_welcome(identity: Identity) -> None:
    groups = settings.OIDC["groups"]
    if groups[Role.ORDINARY] and all(map(identity.groups.isdisjoint, groups.values())):
        raise Forbidden(_("You are in no group that may sign in here. Ask your administrator."))


def _make_account(identity: Identity) -> User:
    account = User.objects.create_user(
        _free_username(identity.username or identity.email.partition("@")[0]),
        _valid_email(identity.email),
        name=identity.name[: limits.NAME_LENGTH],
    )
    links().create(user=account, provider=settings.OIDC["issuer"], uid=identity.subject)
    made = {name: getattr(account, name) for name in ("username", "name", "email")}
    history.log_difference(account, account, {}, made | {"single_sign_on": True})
    return account


def _free_username(wanted: str) -> str:
    stem = re.sub(r"[^\w.@+-]+", "-", User.normalize_username(wanted))
    stem = stem[:_USERNAME_LENGTH].strip("-") or "user"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _valid_email(address: str) -> str:
    try:
        validate_email(address)
    except ValidationError:
        return ""
    return address if len(address) <= _EMAIL_LENGTH else ""


@transaction.atomic
def link(user: User, identity: Identity) -> None:
    _require_welcome(identity)
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if links().filter(user=user).exclude(uid=identity.subject).exists():
        raise Conflict(_("Your account is already linked to another sign-in. Unlink that first."))
    found, is_new = links().get_or_create(
        provider=settings.OIDC["issuer"], uid=identity.subject, defaults={"user": user}
    )
    if found.user != user:
        message = _(
            "That sign-in already opens the account %(username)s. An administrator can unlink or "
            "delete that one."
        )
        raise Conflict(message % {"username": found.user.username})
    if is_new:
        history.log_difference(user, user, {"single_sign_on": False}, {"single_sign_on": True})


@transaction.atomic
def unlink(actor: User, account: User) -> None:
    if actor == account and not account.uses_password:
        raise Conflict(_("This is your only way to sign in, so it cannot be unlinked."))
    if links().filter(user=account).delete()[0]:
        history.log_difference(actor, account, {"single_sign_on": True}, {"single_sign_on": False})
