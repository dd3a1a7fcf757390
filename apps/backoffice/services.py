"""The writes that only the admin panel offers."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.password_links import password_link, void_password_links
from apps.accounts.roles import Role, give_role, role_of
from apps.accounts.second_factor import services as second_factor
from apps.accounts.services import require_passwords
from apps.accounts.sso import services as sso
from apps.actions.models import Tally
from apps.actions.services.rerating import stop_waiting
from apps.core import history
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.core.validation import validate
from apps.projects.access import find
from apps.projects.editing import editing, request_recalculation
from apps.projects.services.seats import hand_over
from apps.reminders.models import ReminderBasis
from apps.results.models import Result

ACCOUNT_FIELDS = ("username", "name", "email", "is_active", "requires_second_factor")


def recalculate_project(user: User, project_id: int) -> None:
    """Score it again. Its version stays, since a new one would void a draft's signatures."""
    with editing(user, project_id, when_closed=True) as edit:
        edit.access.require_revealed()
        version = edit.project.version
        Result.objects.filter(pk=project_id, version=version).update(version=version - 1)
        # Both go by the version, so neither would notice the new result.
        Tally.objects.filter(pk=project_id).delete()
        ReminderBasis.objects.filter(pk=project_id).delete()
        request_recalculation(edit.project)


@transaction.atomic
def save_account(user: User, account_id: int | None, *, role: str = "", **values: Any) -> User:
    """`values` are among ACCOUNT_FIELDS. A new account has no password until its owner sets one."""
    _require_administrator(user)
    account = _locked_account(account_id) if account_id else User()
    before = _described(account) if account_id else {}
    for name, value in values.items():
        setattr(account, name, value)
    if account == user and not (account.is_active and role in ("", Role.ADMINISTRATOR)):
        raise _locking_self_out()
    if User.objects.filter(username__iexact=account.username).exclude(pk=account.pk).exists():
        raise Invalid(_("Another account has this username."), place="username")
    if not account_id:
        account.set_unusable_password()
    validate(account)
    account.save()
    if role:
        give_role(account, role)
    if before.get("is_active") and not account.is_active:
        void_password_links(account)
        for seat in account.memberships.order_by("project"):
            with editing(user, seat.project_id, rescore=False, when_closed=True) as edit:
                stop_waiting(edit)
    history.log_difference(user, account, before, _described(account))
    return account


@transaction.atomic
def issue_password_link(user: User, account_id: int) -> str:
    """The link signs its holder in, so history says who asked for it."""
    require_passwords()
    _require_administrator(user)
    account = _locked_account(account_id)
    if not account.is_active:
        raise Conflict(_("This account is switched off. Switch it on first."))
    history.entry(user, Change.Verb.UPDATE, account, after={"password_link": True}).save()
    return password_link(account)


@transaction.atomic
def reset_second_factor(user: User, account_id: int) -> None:
    _require_administrator(user)
    account = _locked_account(account_id)
    if account == user:  # or an open session would be enough to take it off
        raise Conflict(_("Change your own second factor on your profile."))
    second_factor.remove(user, account)


@transaction.atomic
def unlink_account(user: User, account_id: int) -> None:
    _require_administrator(user)
    sso.unlink(user, _locked_account(account_id))


@transaction.atomic
def delete_account(user: User, account_id: int) -> None:
    """Its seats stay in their projects, with every rating."""
    _require_administrator(user)
    account = _locked_account(account_id)
    if account == user:
        raise _locking_self_out()
    for seat in account.memberships.order_by("project"):
        with editing(user, seat.project_id, rescore=False, when_closed=True) as edit:
            hand_over(edit, seat, None)
            stop_waiting(edit)
    history.entry(user, Change.Verb.DELETE, account, before=_described(account)).save()
    account.delete()


def _require_administrator(user: User) -> None:
    # Locked, so that two administrators cannot remove each other at the same moment.
    administrators = User.objects.filter(is_superuser=True, is_active=True).order_by("pk")
    if user not in administrators.select_for_update(no_key=True):
        raise Forbidden(_("Only an administrator can change accounts."))


def _locked_account(account_id: int) -> User:
    return find(User.objects.filter(is_guest=False).select_for_update(no_key=True), account_id)


def _locking_self_out() -> Conflict:
    return Conflict(_("You would lock yourself out. Ask another administrator to do this."))


def _described(account: User) -> dict[str, Any]:
    return {name: getattr(account, name) for name in ACCOUNT_FIELDS} | {"role": role_of(account)}
