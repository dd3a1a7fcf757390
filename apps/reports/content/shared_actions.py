"""An action that covers several failure modes is printed and counted once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from apps.exchange.studyfile import schema


class Planned(NamedTuple):
    action: schema.Action
    modes: list[schema.FailureMode]


def each_action_once(modes: Iterable[schema.FailureMode]) -> list[Planned]:
    """In the order of its first failure mode."""
    found = []
    covered: dict[int, list[schema.FailureMode]] = defaultdict(list)
    for mode in modes:
        for action in mode.actions:
            own = covered[action.group] if action.group else []
            own.append(mode)
            if len(own) == 1:
                found.append(Planned(action, own))
    return found
