from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan

from django_stubs_ext import StrOrPromise

from apps.core.figures import format_score


@dataclass(frozen=True)
class Table:
    """The first cell of a row names it; the others are figures, already formatted."""

    title: StrOrPromise
    headers: Sequence[StrOrPromise]
    rows: Sequence[Sequence[StrOrPromise]]
    footer: Sequence[StrOrPromise] = ()
    explanation: StrOrPromise = ""
    sums: Sequence[str] = ()
    """Arithmetic written out under the table."""


def figure(value: float) -> str:
    return format_score(None if isnan(value) else value)


def figures(values: Iterable[float]) -> list[str]:
    return [figure(value) for value in values]


def triangle(corners: Iterable[float]) -> str:
    # Semicolons, because the decimal mark may be a comma.
    return f"({'; '.join(figures(corners))})"
