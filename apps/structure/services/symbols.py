"""The company's own symbols for special characteristics."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Conflict, Invalid, TooLarge
from apps.projects.access import Actor, find
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import Edit, editing
from apps.projects.models import Function, Project, SpecialSymbol


def add_symbol(user: Actor, project_id: int, symbol: str, meaning: str = "") -> SpecialSymbol:
    with editing(user, project_id, rescore=False) as edit:
        return create_symbol(edit, symbol, meaning)


def create_symbol(edit: Edit, symbol: str, meaning: str = "") -> SpecialSymbol:
    project = edit.project
    if project.special_symbols.count() >= limits.SPECIAL_SYMBOLS:
        message = _("A project has at most %(limit)d special symbols.")
        raise TooLarge(message % {"limit": limits.SPECIAL_SYMBOLS})
    values = _checked(project, {"symbol": symbol, "meaning": meaning})
    return edit.create(SpecialSymbol(project=project, **values), constraints=False)


def update_symbol(user: Actor, project_id: int, symbol_id: int, **values: Any) -> SpecialSymbol:
    """The characteristics that it marks follow it."""
    with editing(user, project_id, rescore=False) as edit:
        row = find(edit.project.special_symbols.all(), symbol_id)
        marked = Function.with_deleted.filter(project=edit.project, symbol=row.symbol)
        edit.update(row, constraints=False, **_checked(edit.project, values, row.pk))
        marked.update(symbol=row.symbol)
        return row


def delete_symbol(user: Actor, project_id: int, symbol_id: int) -> None:
    with editing(user, project_id, rescore=False) as edit:
        row = find(edit.project.special_symbols.all(), symbol_id)
        marked = Function.with_deleted.filter(project=edit.project, symbol=row.symbol)
        if function := marked.filter(deleted_at=None).first():
            message = _("This symbol still marks “%(function)s”. Take it off there first.")
            raise Conflict(message % {"function": function.text[:200]})
        marked.update(symbol="")
        edit.delete(row)


def _checked(project: Project, values: dict[str, Any], own_id: int = 0) -> dict[str, str]:
    only_known(values, ("symbol", "meaning"))
    for name, value in values.items():
        check_text(value, limits.NAME_LENGTH, place=name)
    values = {name: tidy(value) for name, value in values.items()}
    if project.special_symbols.exclude(pk=own_id).filter(symbol=values.get("symbol")).exists():
        raise Invalid(_("The project already has this symbol."), place="symbol")
    return values
