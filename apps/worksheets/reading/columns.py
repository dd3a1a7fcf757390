"""A column of the table: its header, a sample of its values, and the role it is given."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from django.utils.functional import lazy
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.actions.models import Action
from apps.core import limits
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.factors import FACTORS
from apps.projects.models import FailureMode
from apps.worksheets.grid.sheet import letter
from apps.worksheets.reading import values
from apps.worksheets.reading.header import Heading
from apps.worksheets.reading.vocabulary import ALL_FACTORS, Meaning, meaning

AFTER = "_after"
CONVINCING = 0.8
"""The share of rows that must bear a reading out."""


def _after_the_action(factor: StrOrPromise) -> str:
    return capfirst(_("%(factor)s after the action") % {"factor": str(factor).lower()})


STRUCTURE_ROLES: dict[str, StrOrPromise] = {
    "whole": _("System or process"),
    "whole_function": _("Function of the system or process"),
    "step_number": _("Step number"),
    "function": _("Function"),
    "requirement": _("Requirement"),
    "characteristic": _("Characteristic"),
    "symbol": _("Special symbol"),
    "work_element": _("Work element"),
    "work_kind": _("Kind of work element"),
    "work_function": _("Function of the work element"),
}
"""The focus element is the item."""
ACTION_KINDS = {f"{kind}_action": kind for kind in Action.Kind.values}
"""Choices that give a column the role "action", and its actions a kind."""
CONTROLS = ("controls", "prevention_controls", "detection_controls")

ROLES: dict[str, StrOrPromise] = {
    "name": _("Failure mode"),
    "ref": _("Ref"),
    "item": _("Item"),
    "effect": _("Effect"),
    "cause": _("Cause"),
    "controls": _("Current controls"),
    "exposed": _("Who is exposed"),
    "notes": _("Notes"),
    "rater": _("Who rated the row"),
    **{key: FACTORS[key].name for key in ALL_FACTORS},
    "rpn": _("Score, as a check"),
    "action": _("Action"),
    "owner": _("Owner"),
    "due": _("Due date"),
    "status": _("Status"),
    "taken": _("Action taken"),
    **{key + AFTER: lazy(_after_the_action, str)(FACTORS[key].name) for key in ALL_FACTORS},
    "rpn_after": _("Score after the action, as a check"),
    "extra": _("Keep as a note"),
    "ignore": _("Leave out"),
}
ROLES |= dict(FailureMode.labelled(name for name in FailureMode.TEXT_FIELDS if name not in ROLES))
ROLES |= STRUCTURE_ROLES | {
    "prevention_action": _("Prevention action"),
    "detection_action": _("Detection action"),
    "action_kind": _("Kind of action"),
}
RATING_ROLES = (*ALL_FACTORS, *(factor + AFTER for factor in ALL_FACTORS))
# An action's scores on the project's criteria, in their order.
SCORE_ROLES = tuple(f"score{number}" for number in range(1, limits.CRITERIA + 1))


def roles_under(model: WordedModel) -> dict[str, StrOrPromise]:
    """With the model's own names for its factors."""
    names = {factor.key: factor.name for factor in model.factors}
    return ROLES | names | {key + AFTER: _after_the_action(name) for key, name in names.items()}


def role_label(choice: str, model: WordedModel) -> str:
    role, _colon, member = choice.partition(":")
    if role in SCORE_ROLES:
        label = _("Action's score %(number)s") % {"number": SCORE_ROLES.index(role) + 1}
    else:
        label = str(roles_under(model)[role])
    return f"{label} ({member})" if member else label


@dataclass(eq=False)
class Column:
    heading: Heading
    sample: dict[int, str]
    """By row: what the first rows show, without errors and placeholders."""
    role: str = ""
    member: str = ""
    action_kind: str = ""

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
    def chosen_as(self) -> str:
        """Its role among those that a person can choose."""
        return f"{self.action_kind}_action" if self.action_kind else self.role

    @property
    def choice(self) -> str:
        return f"{self.role}:{self.member}" if self.member else self.chosen_as

    def says(self, stage: str) -> bool:
        """Its header, or a group above it, says "before" or "after"."""
        return meaning(" ".join(self.heading.groups + self.heading.parts)).has(stage)

    @cached_property
    def is_worded(self) -> bool:
        """Most of its cells are ratings in words, such as "Low" or "Unlikely"."""
        return 2 * sum(map(values.is_rating_word, self.sample.values())) > len(self.sample)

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
        # A legend below a short table can outnumber its ratings.
        starts_so = [values.plain_number(text) is not None for text in islice(texts, 2)]
        return likely >= 0.4 * len(texts) or starts_so == [True, True]

    @cached_property
    def mean_length(self) -> float:
        return sum(map(len, self.sample.values())) / max(len(self.sample), 1)

    @cached_property
    def variety(self) -> float:
        return len(set(self.sample.values())) / max(len(self.sample), 1)


def products(factors: Collection[Column]) -> dict[int, float]:
    """By sampled row in which each of them has a number."""
    first, *others = factors
    found = {
        row: number * math.prod(other.numbers.get(row, 0) for other in others)
        for row, number in first.numbers.items()
    }
    return {row: product for row, product in found.items() if product}


def is_about(stated: float, product: float) -> bool:
    """A sheet may round a product that has decimals."""
    whole = math.floor(product + 0.5) if product > 1 else product
    return any(
        abs(stated - each) < 1e-6 for each in (product, round(product, 2), round(product, 1), whole)
    )


def agreement(product: Column, factors: Collection[Column]) -> float:
    """The share of sampled rows in which one column is the product of the others."""
    expected = products(factors)
    rows = expected.keys() & product.numbers.keys()
    matching = sum(is_about(product.numbers[row], expected[row]) for row in rows)
    return matching / len(rows) if rows else 0.0
