"""A column of the table: its header, a sample of its values, and the role it is given."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.projects.models import FailureMode
from apps.worksheets.grid.sheet import letter
from apps.worksheets.reading import values
from apps.worksheets.reading.header import Heading
from apps.worksheets.reading.vocabulary import FACTORS, Meaning

ROLES = {
    "name": _("Failure mode"),
    "ref": _("Ref"),
    "item": _("Item"),
    "effect": _("Effect"),
    "cause": _("Cause"),
    "controls": _("Current controls"),
    "exposed": _("Who is exposed"),
    "notes": _("Notes"),
    "S": _("Severity"),
    "O": _("Occurrence"),
    "D": _("Detection"),
    "rpn": _("RPN, as a check"),
    "action": _("Action"),
    "owner": _("Owner"),
    "due": _("Due date"),
    "status": _("Status"),
    "taken": _("Action taken"),
    "S_after": _("Severity after the action"),
    "O_after": _("Occurrence after the action"),
    "D_after": _("Detection after the action"),
    "rpn_after": _("RPN after the action, as a check"),
    "extra": _("Keep as a note"),
    "ignore": _("Leave out"),
}
ROLES |= dict(FailureMode.labelled(name for name in FailureMode.TEXT_FIELDS if name not in ROLES))
AFTER = "_after"
RATING_ROLES = (*FACTORS, *(factor + AFTER for factor in FACTORS))
# An action's scores on the project's criteria, in their order.
SCORE_ROLES = tuple(f"score{number}" for number in range(1, limits.CRITERIA + 1))


def role_label(choice: str) -> str:
    role, _colon, member = choice.partition(":")
    if role in SCORE_ROLES:
        label = _("Action's score %(number)s") % {"number": SCORE_ROLES.index(role) + 1}
    else:
        label = str(ROLES[role])
    return f"{label} ({member})" if member else label


@dataclass(eq=False)
class Column:
    heading: Heading
    sample: dict[int, str]
    """By row: what the first rows show, without errors and placeholders."""
    role: str = ""
    member: str = ""

    @property
    def index(self) -> int:
        return self.heading.column

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def meaning(self) -> Meaning:
        return self.heading.meaning

    @property
    def choice(self) -> str:
        return f"{self.role}:{self.member}" if self.member else self.role

    @cached_property
    def numbers(self) -> dict[int, float]:
        found = {row: values.number(text) for row, text in self.sample.items()}
        return {row: number for row, number in found.items() if number is not None}

    @cached_property
    def plain_share(self) -> float:
        plain = sum(values.plain_number(text) is not None for text in self.sample.values())
        return plain / max(len(self.sample), 1)

    @property
    def is_numeric(self) -> bool:
        return self.plain_share > 0.6

    @cached_property
    def fits_a_scale(self) -> bool:
        """It has numbers, and nearly all are ten at most."""
        return sum(number <= 10 for number in self.numbers.values()) > 0.8 * len(self.numbers)

    @cached_property
    def may_hold_ratings(self) -> bool:
        """True of an empty column too."""
        texts = self.sample.values()
        likely = sum(values.looks_like_rating(text) or values.is_several(text) for text in texts)
        return likely >= 0.4 * len(texts)

    @cached_property
    def mean_length(self) -> float:
        return sum(map(len, self.sample.values())) / max(len(self.sample), 1)

    @cached_property
    def variety(self) -> float:
        return len(set(self.sample.values())) / max(len(self.sample), 1)


def agreement(product: Column, factors: list[Column]) -> float:
    """The share of sampled rows in which one column is the product of the others."""
    rows = [row for row in product.numbers if all(f.numbers.get(row) for f in factors)]
    matching = 0
    for row in rows:
        expected = 1.0
        for factor in factors:
            expected *= factor.numbers[row]
        matching += abs(product.numbers[row] - expected) < 0.51
    return matching / len(rows) if rows else 0.0
