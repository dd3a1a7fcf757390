"""Each failure mode's judgements, oldest first: rounds, agreed ratings, ratings after actions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import zip_longest

import numpy as np

from apps.scoring.inputs import (
    MISSING,
    AgreedRating,
    Floats,
    History,
    Ints,
    Study,
    by_sibling,
    with_severity,
)
from apps.scoring.panel import complete
from apps.scoring.risk_models.base import RiskModel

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
    is_agreed: bool = False
    has_own_flag: bool = False
    """Beneath an agreed rating, a member's own one is grave."""
    is_own: bool = True
    """Otherwise only the severity has changed, by what was given or agreed for a sibling."""
    first_made: datetime | None = None
    """Of one that stands again, now that an agreement has ended."""


@dataclass(frozen=True)
class _EndOfAgreement:
    moment: datetime


_Event = tuple[Judgement | _EndOfAgreement, bool]
"""With whether anyone rated the row in full."""


def judgements_by_row(study: Study, member_weights: Floats) -> dict[int, list[Judgement]]:
    """Leaves out a row with one round and no decision, as most are: its ratings simply stand."""
    history = study.history
    eventful = np.zeros(len(study.refs), dtype=bool)
    eventful[study.actions.rows[list(history.finished_at)]] = True
    eventful[[each.row for each in history.acceptances]] = True
    eventful[[each.row for each in history.agreed]] = True
    reaching = by_sibling(history.agreed)
    eventful[list(reaching)] = True
    seen = np.zeros_like(eventful)
    for each in history.rounds:
        eventful[each.rows] |= seen[each.rows]
        seen[each.rows] = True

    found: dict[int, list[_Event]] = defaultdict(list)
    for row, judgement, is_answered in _of_rounds(study, eventful):
        found[row].append((judgement, is_answered))
    for action, moment, ratings in _after_actions(study):
        counts = complete(ratings)
        if member_weights @ counts > 0:
            judgement = Judgement(moment, ratings, int(counts.sum()), action=action)
            found[int(study.actions.rows[action])].append((judgement, True))
    for agreed in history.agreed if len(member_weights) else ():
        ratings = np.tile(np.array(agreed.levels, np.int16), (len(member_weights), 1))
        judgement = Judgement(agreed.agreed_at, ratings, len(ratings), is_agreed=True)
        judgement = replace(judgement, is_own=not agreed.severity_only)
        found[agreed.row].append((judgement, True))
        if agreed.ended_at:
            found[agreed.row].append((_EndOfAgreement(agreed.ended_at), False))
    model = study.settings.model
    timelines = {row: _in_order(found[row], model) for row in np.flatnonzero(eventful).tolist()}
    for row, agreements in reaching.items():
        timelines[row] = _beside_siblings(timelines[row], agreements, found, model)
    sharing = {each.row for each in history.agreed if len(each.siblings) > 1}
    sharing.update(reaching, *(each.rows[each.severity_only].tolist() for each in history.rounds))
    for row in sharing & timelines.keys():
        if any(each.action is not None for each in timelines[row]):
            heard = _as_heard_by(row, reaching.get(row, ()), history.joined_at)
            known = _known_severities(found, row, heard, model)
            timelines[row] = _with_raised_severities(timelines[row], known, model.severity)
    return timelines


def _of_rounds(study: Study, wanted: np.ndarray) -> Iterator[tuple[int, Judgement, bool]]:
    """With each, whether anyone rated the row in full in that round."""
    if not wanted.any():
        return
    table = np.zeros_like(study.ratings)
    voted_in = np.zeros(table.shape[:2], dtype=np.intp)
    for place, moment in enumerate(round_moments(study.history)):
        given = study.history.rounds[place]
        table[given.members, given.rows] = given.levels
        is_own = ~given.severity_only
        voted_in[given.members[is_own], given.rows[is_own]] = place
        rows = np.unique(given.rows[wanted[given.rows]])
        answered = np.isin(rows, given.rows[is_own & complete(given.levels)]).tolist()
        own = np.isin(rows, given.rows[is_own]).tolist()
        ratings, sources = table[:, rows], voted_in[:, rows]
        raters = complete(ratings).sum(axis=0).tolist()
        for n, row in enumerate(rows.tolist()):
            judgement = Judgement(
                moment, ratings[:, n], raters[n], place, voted_in=sources[:, n], is_own=own[n]
            )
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


def _in_order(found: list[_Event], model: RiskModel) -> list[Judgement]:
    ordered: list[Judgement] = []
    outdated_before = None  # the first round since the latest action
    restored, is_settled = None, False
    # What ends an agreement shares its moment with that end, and comes after it.
    for event, is_answered in sorted(found, key=lambda e: (e[0].moment, type(e[0]) is Judgement)):
        if isinstance(event, _EndOfAgreement):
            is_settled = False
            if ordered and ordered[-1].is_agreed:
                ordered.append(restored := _before_agreement(ordered, event.moment))
            continue
        if is_settled and event.round is not None:
            continue  # a round that had asked for the row would have ended the agreement
        if event.is_agreed:
            is_settled = True
            if not event.is_own and ordered and ordered[-1].action is not None:
                continue  # its other factors are from before the action
            own = [each.ratings for each in ordered if each.round is not None][-1:]
            event = replace(event, has_own_flag=any(model.flagged(each) for each in own))
        if event.voted_in is not None and ordered:
            if ordered[-1].action is not None:
                if not is_answered:
                    continue  # it would only bring back the ratings from before the action
                outdated_before = event.round
            if outdated_before is not None:
                is_recent = complete(event.ratings) & (event.voted_in >= outdated_before)
                event = replace(event, raters=int(is_recent.sum()))
        if restored and ordered[-1] is restored and restored.moment == event.moment:
            ordered.pop()
        ordered.append(event)
    return ordered


def _beside_siblings(
    own: list[Judgement],
    agreements: Sequence[AgreedRating],
    events: Mapping[int, list[_Event]],
    model: RiskModel,
) -> list[Judgement]:
    """The members' ratings have the severity that is agreed for a sibling, while that holds."""
    changes = {moment for each in agreements for moment in (each.agreed_at, each.ended_at)}
    changes -= {each.moment for each in own}
    steps: list[tuple[datetime, Judgement | None]] = [(each.moment, each) for each in own]
    steps += [(moment, None) for moment in changes if moment]
    ordered: list[Judgement] = []
    severity = model.severity
    latest = None
    for moment, judgement in sorted(steps, key=lambda step: step[0]):
        if (latest := judgement or latest) is None:
            continue
        now = latest if judgement else replace(latest, moment=moment, is_own=False)
        holding = [each for each in agreements if each.holds_at(moment)]
        level = max((each.levels[severity] for each in holding), default=MISSING)
        if holding and now.action is None and not now.is_agreed:
            seen = [_voted(events[each.row], now)[:, severity] for each in holding]
            ratings = with_severity(now.ratings, severity, level, np.max(seen, axis=0))
            now = replace(now, ratings=ratings, has_own_flag=bool(model.flagged(now.ratings)))
        if judgement or not np.array_equal(now.ratings, ordered[-1].ratings):
            ordered.append(now)
    return ordered


def _as_heard_by(
    row: int, agreements: Sequence[AgreedRating], joined_at: Mapping[int, datetime]
) -> list[AgreedRating]:
    """Each begins no earlier than the two rows came together."""
    since = joined_at.get(row, _BEGINNING)
    return [
        replace(each, agreed_at=max(each.agreed_at, since, joined_at.get(each.row, since)))
        for each in agreements
    ]


def _known_severities(
    events: Mapping[int, list[_Event]],
    row: int,
    agreements: Sequence[AgreedRating],
    model: RiskModel,
) -> dict[datetime, Ints]:
    """Each member's for the row's failure mode, actions aside, from each moment on, oldest first.

    A member who has given none goes by the gravest.
    """
    rated = [e for e in events[row] if not isinstance(e[0], Judgement) or e[0].action is None]
    judgements = _beside_siblings(_in_order(rated, model), agreements, events, model)
    given = {each.moment: each.ratings[:, model.severity] for each in judgements}
    changes = {at for each in agreements for at in (each.agreed_at, each.ended_at) if at}
    known: dict[datetime, Ints] = {}
    levels: Ints = np.array([MISSING])
    for moment in sorted({_BEGINNING, *given, *changes}):
        levels = given.get(moment, levels)
        agreed = [each.levels[model.severity] for each in agreements if each.holds_at(moment)]
        known[moment] = np.where(levels == MISSING, max([levels.max(), *agreed]), levels)
    return known


def _with_raised_severities(
    judgements: list[Judgement], known: Mapping[datetime, Ints], severity: int
) -> list[Judgement]:
    """An action can lower a severity, but not one that its raters did not know of."""

    def known_at(moment: datetime) -> Ints:
        return known[max(at for at in known if at <= moment)]

    def as_of(rated: Judgement, moment: datetime) -> Ints:
        ratings, levels = rated.ratings.copy(), known_at(moment)
        given, then = ratings[:, severity], known_at(rated.first_made or rated.moment)
        news = np.where(levels > then, levels, MISSING)
        if levels.max() > max(then.max(), np.where(complete(ratings), levels, MISSING).max()):
            news = levels.max()  # from someone who has no rating here to carry it
        ratings[:, severity] = np.where(given == MISSING, MISSING, np.maximum(given, news))
        return ratings

    ordered: list[Judgement] = []
    for each, following in zip_longest(judgements, judgements[1:]):
        if each.action is None:
            ordered.append(each)
            continue
        ordered.append(replace(each, ratings=as_of(each, each.moment)))
        for moment in known:
            if each.moment < moment and (following is None or moment < following.moment):
                ratings = as_of(each, moment)
                if not np.array_equal(ratings, ordered[-1].ratings):
                    ordered.append(replace(each, moment=moment, ratings=ratings, is_own=False))
    return ordered


def _voted(events: list[_Event], beside: Judgement) -> Ints:
    """The members' own ratings of another row, at the moment of `beside`."""
    rounds = [e for e, _answered in events if isinstance(e, Judgement) and e.round is not None]
    earlier = [each.ratings for each in rounds if each.moment <= beside.moment]
    return earlier[-1] if earlier else np.zeros_like(beside.ratings)


def _before_agreement(ordered: list[Judgement], moment: datetime) -> Judgement:
    unrated = Judgement(moment, np.zeros_like(ordered[-1].ratings), raters=0)
    earlier = next((each for each in reversed(ordered) if not each.is_agreed), unrated)
    return replace(earlier, moment=moment, first_made=earlier.first_made or earlier.moment)


def round_moments(history: History) -> list[datetime]:
    """A later round is never the older one, whatever a clock said."""
    moments = [_BEGINNING]
    for each in history.rounds:
        moments.append(max(moments[-1], each.revealed_at or _BEGINNING))
    return moments[1:]
