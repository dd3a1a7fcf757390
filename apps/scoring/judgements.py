"""Each failure mode's judgements, oldest first: its rounds, and its ratings after actions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from apps.scoring.inputs import Floats, History, Ints, Study
from apps.scoring.panel import complete

_BEGINNING = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, eq=False, slots=True)
class Judgement:
    moment: datetime
    ratings: Ints
    """(members, factors)"""
    raters: int
    """How many gave all of their factors, and not before an action that has been rated since."""
    round: int | None = None
    """Its place in the history's rounds."""
    action: int | None = None
    voted_in: Ints | None = None
    """(members,): the place of the round that each rating is from."""


def judgements_by_row(study: Study, member_weights: Floats) -> dict[int, list[Judgement]]:
    """Leaves out a row with one round and no decision, as most are: its ratings simply stand."""
    history = study.history
    eventful = np.zeros(len(study.refs), dtype=bool)
    eventful[study.actions.rows[list(history.finished_at)]] = True
    eventful[[each.row for each in history.acceptances]] = True
    seen = np.zeros_like(eventful)
    for each in history.rounds:
        eventful[each.rows] |= seen[each.rows]
        seen[each.rows] = True

    found: dict[int, list[tuple[Judgement, bool]]] = defaultdict(list)
    for row, judgement, is_answered in _of_rounds(study, eventful):
        found[row].append((judgement, is_answered))
    for action, moment, ratings in _after_actions(study):
        counts = complete(ratings)
        if member_weights @ counts > 0:
            judgement = Judgement(moment, ratings, int(counts.sum()), action=action)
            found[int(study.actions.rows[action])].append((judgement, True))
    return {row: _in_order(found[row]) for row in np.flatnonzero(eventful).tolist()}


def _of_rounds(study: Study, wanted: np.ndarray) -> Iterator[tuple[int, Judgement, bool]]:
    """With each, whether anyone rated the row in full in that round."""
    if not wanted.any():
        return
    table = np.zeros_like(study.ratings)
    voted_in = np.zeros(table.shape[:2], dtype=np.intp)
    for place, moment in enumerate(round_moments(study.history)):
        given = study.history.rounds[place]
        table[given.members, given.rows] = given.levels
        voted_in[given.members, given.rows] = place
        rows = np.unique(given.rows[wanted[given.rows]])
        answered = np.isin(rows, given.rows[complete(given.levels)]).tolist()
        ratings, sources = table[:, rows], voted_in[:, rows]
        raters = complete(ratings).sum(axis=0).tolist()
        for n, row in enumerate(rows.tolist()):
            judgement = Judgement(moment, ratings[:, n], raters[n], place, voted_in=sources[:, n])
            yield row, judgement, answered[n]


def _after_actions(study: Study) -> Iterator[tuple[int, datetime, Ints]]:
    """A measure that is not in place says nothing of the risk, however it was rated."""
    history = study.history
    for each in history.earlier_reratings:
        if each.action in history.finished_at:
            yield each.action, each.revealed_at, each.ratings
    for action, moment in history.revealed_at.items():
        if action in history.finished_at:
            yield action, moment, study.actions.ratings_after[:, action]


def _in_order(found: list[tuple[Judgement, bool]]) -> list[Judgement]:
    ordered: list[Judgement] = []
    outdated_before = None  # the first round since the latest action
    for judgement, is_answered in sorted(found, key=lambda pair: pair[0].moment):
        if judgement.voted_in is not None and ordered:
            if ordered[-1].action is not None:
                if not is_answered:
                    continue  # it would only bring back the ratings from before the action
                outdated_before = judgement.round
            if outdated_before is not None:
                is_recent = complete(judgement.ratings) & (judgement.voted_in >= outdated_before)
                judgement = replace(judgement, raters=int(is_recent.sum()))
        ordered.append(judgement)
    return ordered


def round_moments(history: History) -> list[datetime]:
    """A later round is never the older one, whatever a clock said."""
    moments = [_BEGINNING]
    for each in history.rounds:
        moments.append(max(moments[-1], each.revealed_at or _BEGINNING))
    return moments[1:]
