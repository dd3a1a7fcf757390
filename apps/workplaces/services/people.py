from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.library import selectors as library
from apps.projects.access import Actor, find
from apps.projects.checks import only_known, tidy
from apps.projects.models import PERSON_ON_RECORD
from apps.projects.services.members import account_named
from apps.workplaces.editing import editing_workplace
from apps.workplaces.models import Person, Workplace

FIELDS = (*PERSON_ON_RECORD, "manages")


def add_person(user: Actor, workplace_id: int, /, *, username: str = "", **values: Any) -> Person:
    """Set any of FIELDS. With `username`, that account can open the workplace."""
    with editing_workplace(user, workplace_id) as edit:
        if edit.workplace.people.count() >= limits.WORKPLACE_PEOPLE:
            message = _("A workplace has at most %(limit)d people.")
            raise Invalid(message % {"limit": limits.WORKPLACE_PEOPLE})
        person = Person(workplace=edit.workplace, **_checked(values))
        if account := _account(edit.workplace, username):
            person.user = account
            person.name = person.name or str(account)[: limits.NAME_LENGTH]
            if profile := library.profile_of(account.pk):
                person.title = person.title or profile.title
                person.certificate_number = person.certificate_number or profile.certificate_number
        if not person.name:
            raise Invalid(_("Enter the person's name."), place="name")
        _require_account_to_manage(person.manages, account)
        return edit.create(person)


def update_person(user: Actor, workplace_id: int, person_id: int, /, **values: Any) -> Person:
    """Set any of FIELDS, or `username`. An empty one ends their access and keeps them on record."""
    with editing_workplace(user, workplace_id) as edit:
        person = find(edit.workplace.people.all(), person_id)
        username, account = values.pop("username", person.username), person.user
        values = _checked(values)
        if tidy(username) != person.username:
            if person == edit.access.person and not edit.access.user.is_overseeing:
                message = _("This is your own access. Leave the workplace, or ask another manager.")
                raise Conflict(message, place="username")
            values["user"] = account = _account(edit.workplace, username)
        if account is None:
            values.setdefault("manages", False)
        _require_account_to_manage(values.get("manages"), account)
        had_manager = _has_manager(edit.workplace)
        edit.update(person, **values)
        if had_manager:
            _keep_a_manager(edit.workplace)
        return person


def remove_person(user: Actor, workplace_id: int, person_id: int) -> None:
    """Anyone may remove themselves. Their seats in projects, and approved revisions, stay."""
    with editing_workplace(user, workplace_id, manage=False) as edit:
        person = find(edit.workplace.people.all(), person_id)
        if person != edit.access.person:
            edit.access.require_manager()
        had_manager = _has_manager(edit.workplace)
        edit.delete(person)
        if had_manager:
            _keep_a_manager(edit.workplace)


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    only_known(values, FIELDS)
    return {name: tidy(value) for name, value in values.items()}


def _account(workplace: Workplace, username: str) -> User | None:
    if not tidy(username):
        return None
    account = account_named(username)
    if workplace.people.filter(user=account).exists():
        raise Invalid(_("This account can already open the workplace."), place="username")
    return account


def _require_account_to_manage(manages: bool | None, account: User | None) -> None:
    if manages and account is None:
        raise Invalid(_("Managing a workplace needs an account."), place="manages")


def _has_manager(workplace: Workplace) -> bool:
    return workplace.people.filter(manages=True, user__is_active=True).exists()


def _keep_a_manager(workplace: Workplace) -> None:
    if not _has_manager(workplace):
        message = _("A workplace needs a manager. Let someone else manage it first.")
        raise Conflict(message, code="last_manager")
