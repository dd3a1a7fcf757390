"""What all parts of a study file are made of."""

from math import comb
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from apps.core import limits
from apps.exchange.studyfile.values import (
    Amount,
    Comparison,
    at_most,
    number,
)
from apps.projects.models.project import MAX_THRESHOLD

LONGEST_LOG = 1_000  # rounds, revisions and the like
PEOPLE = 2 * limits.MEMBERS

T = TypeVar("T")
Items = Annotated[list[T], Field(fail_fast=True)]
Log = Annotated[Items[T], at_most(LONGEST_LOG)]
ByMember = Annotated[dict[str, T], at_most(PEOPLE)]
ByCriterion = Annotated[dict[str, T], at_most(limits.CRITERIA)]
Comparisons = Annotated[Items[Comparison], at_most(comb(limits.CRITERIA, 2))]
Threshold = Annotated[float, number(0, MAX_THRESHOLD)]
FactorWeights = ByCriterion[Amount | None]
ScaleValue = Annotated[float, number(0, 1000)]


def empty_list() -> Any:
    return Field(default_factory=list)


def empty_dict() -> Any:
    return Field(default_factory=dict)


class Part(BaseModel):
    """Unknown keys are kept, for the parser to refuse or warn of."""

    model_config = ConfigDict(extra="allow", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def null_means_absent(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return {key: value for key, value in data.items() if value is not None}
        return data

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}
