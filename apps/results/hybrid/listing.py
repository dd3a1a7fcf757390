"""The orders and filters that only the hybrid model's table offers. The API has released them."""

from collections.abc import Callable
from typing import Any

from apps.results.schema import FailureModeResult as Row


def places_gained(row: Row) -> int | None:
    """How many places the burden of its action brings a failure mode forward."""
    by_risk, in_work = row["ranks"]["rpn1"], row["ranks"]["rpn3"]
    return by_risk - in_work if by_risk and in_work else None


FILTERS: dict[str, Callable[[Row], bool]] = {"act_now_rpn1": lambda row: row["act_now"]["rpn1"]}
SORTS: dict[str, Callable[[Row], Any]] = {
    "rpn1": lambda row: row["ranks"]["rpn1"],
    "rpn2": lambda row: row["ranks"]["rpn2"],
    "rpn3": lambda row: row["ranks"]["rpn3"],
    "move": places_gained,
}
