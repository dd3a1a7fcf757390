"""Which dates can be meant. A browser turns a year typed as 26 into 0026."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid


def doubt_about(day: date) -> str:
    """Empty for a plausible day. A far one is: people and programs write it for "never"."""
    if day.year >= limits.FIRST_YEAR:
        return ""
    message = _("The year %(year)s looks like a slip. It should be %(first)d or later.")
    return message % {"year": f"{day.year:04}", "first": limits.FIRST_YEAR}


def require_plausible(entered: Mapping[str, Any]) -> None:
    """Pass only what is new: a slip that is stored already must not block other changes."""
    for name, value in entered.items():
        if type(value) is date and (doubt := doubt_about(value)):
            raise Invalid(doubt, place=name)
