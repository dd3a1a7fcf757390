"""Numbers and lists in the reader's language."""

from collections.abc import Sequence

from django.utils.formats import number_format
from django.utils.translation import ngettext

NO_SCORE = "–"


def format_score(score: float | str | None, places: int = 4) -> str:
    """Rounded, in the reader's number format. Django's own formatter would truncate."""
    if score is None:
        return NO_SCORE
    if isinstance(score, str):
        return score
    return number_format(f"{score:z.{places}f}", places)


def format_number(value: float) -> str:
    """A setting or a level's value: to four places at most, without trailing zeros."""
    return number_format(f"{value:z.4f}".rstrip("0").rstrip("."))


def listed(names: Sequence[str], *, most: int = 10, total: int | None = None) -> str:
    """`total` is for a list that was cut short already."""
    shown = names[:most]
    rest = (len(names) if total is None else total) - len(shown)
    if not rest:
        return ", ".join(shown) or NO_SCORE
    text = ngettext("%(names)s and %(count)d more", "%(names)s and %(count)d more", rest)
    return text % {"names": ", ".join(shown), "count": rest}
