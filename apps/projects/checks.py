"""Checks of input that several services share."""

from collections.abc import Collection, Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import is_storable, tidy_lines


def only_known(names: Iterable[str], known: Collection[str], *, within: str = "") -> None:
    for name in names:
        if name not in known:
            place = f"{within}.{name}" if within else name
            raise Invalid(_("This is not something that can be set here."), place=place)


def number_between(value: Any, lowest: float, highest: float, *, place: str) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not is_number or not lowest <= value <= highest:
        message = _("Enter a number from %(lowest)s to %(highest)s.")
        raise Invalid(message % {"lowest": lowest, "highest": highest}, place=place)
    return value


def tidy(value: Any) -> Any:
    return tidy_lines(value) if isinstance(value, str) else value


def check_text(value: Any, limit: int | None, *, place: str) -> None:
    """For text that is looked up or compared before a model validates it."""
    if not isinstance(value, str):
        raise Invalid(_("This must be text."), place=place)
    if not is_storable(value):
        raise Invalid(_("The text holds a character that cannot be stored."), place=place)
    if limit and len(value) > limit:
        raise Invalid(_("At most %(limit)d characters fit here.") % {"limit": limit}, place=place)
