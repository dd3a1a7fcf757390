from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.images import prepare_image, store_images
from apps.core.models import Change, Image
from apps.library import selectors as library
from apps.projects.access import Actor
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import Edit
from apps.workplaces.access import access_to_workplace
from apps.workplaces.editing import WorkplaceEdit, editing_workplace
from apps.workplaces.models import Person, Workplace
from apps.workplaces.records import DETAILS, locked_projects, set_link

FIELDS = tuple(DETAILS.values())


def require_account(user: Actor) -> User:
    if not isinstance(user, User) or user.is_guest:
        raise Forbidden(_("You joined by a link. Workplaces need an account."))
    return user


def create_workplace(
    user: Actor, *, own_role: str = Person.Role.SPECIALIST, **values: Any
) -> Workplace:
    """Set any of FIELDS. The creator manages it, and is on its record unless `own_role` is ""."""
    account = require_account(user)
    if own_role not in ("", *Person.Role.values):
        raise Invalid(_("Choose one of the roles."), place="own_role")
    workplace = Workplace(**_checked(values))
    name = str(account)[: limits.NAME_LENGTH]
    creator = Person(workplace=workplace, user=account, name=name, role=own_role, manages=True)
    if profile := library.profile_of(account.pk):
        creator.title, creator.certificate_number = profile.title, profile.certificate_number
    with transaction.atomic():
        edit = WorkplaceEdit(workplace, account)
        edit.create(workplace)
        creator.workplace = workplace  # now that it has an id
        edit.create(creator)
        edit.finish()
    return workplace


def update_workplace(user: Actor, workplace_id: int, /, **values: Any) -> Workplace:
    """Set any of FIELDS. `departments` is a list, or a text with one to a line."""
    with editing_workplace(user, workplace_id) as edit:
        return edit.update(edit.workplace, **_checked(values))


def set_logo(user: Actor, workplace_id: int, data: bytes | Image | None) -> Workplace:
    """An upload, or what `prepare_image` made of one. None removes the logo."""
    access_to_workplace(user, workplace_id, manage=True)  # before the slow part
    image = prepare_image(data, place="logo") if isinstance(data, bytes) else data
    with editing_workplace(user, workplace_id) as edit:
        if image:
            store_images(image)
        return edit.update(edit.workplace, logo_id=image.pk if image else None)


def delete_workplace(user: Actor, workplace_id: int) -> None:
    """Its projects stay, each with the record that it has."""
    with transaction.atomic():
        workplace = access_to_workplace(user, workplace_id, manage=True, lock=True).workplace
        for project in locked_projects(workplace):
            project_edit = Edit(project, user, rescore=False)
            set_link(project_edit, None)
            project_edit.finish(rescore=False)
        edit = WorkplaceEdit(workplace, user)
        try:
            edit.delete(workplace)
        except ProtectedError as error:
            kinds = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
            message = _("This workplace cannot be deleted, since these must be kept: %(kinds)s.")
            raise Conflict(message % {"kinds": ", ".join(kinds)}, code="in_use") from error
        Change.objects.bulk_create(edit.changes)


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    only_known(values, FIELDS)
    values = {name: tidy(value) for name, value in values.items()}
    if "departments" in values:
        values["departments"] = _one_to_a_line(values["departments"])
    return values


def _one_to_a_line(departments: Any) -> str:
    """Without blank lines, and each once."""
    names: dict[str, str] = {}
    for text in departments if isinstance(departments, list) else [departments]:
        check_text(text, limits.TEXT_LENGTH, place="departments")
        for name in filter(None, map(str.strip, text.splitlines())):
            if len(name) > limits.NAME_LENGTH:
                message = _("Put each on a line of its own, in at most %(limit)d characters.")
                raise Invalid(message % {"limit": limits.NAME_LENGTH}, place="departments")
            names.setdefault(name.casefold(), name)
    return "\n".join(names.values())
