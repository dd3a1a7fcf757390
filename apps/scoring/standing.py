"""The risk today: the one rule for which judgement of a failure mode stands, and what follows."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256
from math import isfinite

import numpy as np

from apps.scoring.inputs import (
    MISSING,
    Acceptance,
    AcceptedRisk,
    Bools,
    Floats,
    Ints,
    Study,
    with_agreed,
)
from apps.scoring.judgements import Judgement, judgements_by_row, round_moments
from apps.scoring.panel import Panel, complete
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.base import Assessment, EarlierRatings

NONE = -1


@dataclass(frozen=True, eq=False)
class Risks:
    """Of judgements. Unless it says otherwise, each is (columns,)."""

    ratings: Ints
    """(members, columns, factors)"""
    assessment: Assessment
    team_values: Floats
    """(columns, factors)"""
    raters: Ints
    flagged: Bools
    overlooked: Bools


@dataclass(frozen=True)
class Lapse:
    """The failure mode has become graver since its risk was accepted."""

    awaits_decision: bool
    """It is still worse, and no action has been added since."""


@dataclass(frozen=True, eq=False)
class Standings:
    today: Risks
    """By row, as are the next two."""
    action: Ints
    """The action whose ratings stand, or NONE where a round's or an agreed one do."""
    raised: Bools
    """The newest judgement made it "act now", flagged or overlooked."""
    before: Risks
    """By action, as are the next two: the standing just before it was done, or else today's."""
    after: Risks
    superseded: Bools
    """A round or an agreed rating has judged its failure mode since it was done."""
    lapses: list[Lapse | None]
    """By acceptance."""


def find_standings(study: Study, panel: Panel) -> Standings:
    timelines = judgements_by_row(study, panel.member_weights)
    today, action = _today(study, panel, timelines)
    before, after, superseded = _around_actions(study, panel, timelines, today)
    return Standings(
        today=today,
        action=action,
        raised=_raised(study, panel, timelines, today),
        before=before,
        after=after,
        superseded=superseded,
        lapses=[
            _lapse(panel, timelines[each.row], today, each) for each in study.history.acceptances
        ],
    )


Timelines = dict[int, list[Judgement]]
ByFactor = dict[str, float]


def _today(study: Study, panel: Panel, timelines: Timelines) -> tuple[Risks, Ints]:
    ratings, raters = panel.ratings.copy(), panel.counts.sum(axis=0)
    action = np.full(len(study.refs), NONE)
    for row, judgements in timelines.items():
        if judgements:
            newest = judgements[-1]
            raters[row] = newest.raters
            if newest.action is not None:
                ratings[:, row], action[row] = newest.ratings, newest.action
    found = _risks(panel, ratings, np.arange(len(study.refs)))
    flagged = np.where(action == NONE, study.flagged, found.flagged)
    return replace(found, raters=raters, flagged=flagged), action


def _raised(study: Study, panel: Panel, timelines: Timelines, today: Risks) -> Bools:
    rows = np.array([row for row, each in timelines.items() if len(each) > 1], dtype=np.intp)
    judgements = [timelines[row][-2] for row in rows]
    earlier = _risks(panel, _side_by_side(panel, judgements), rows)
    raised = np.zeros(len(study.refs), dtype=bool)
    raised[rows] = today.assessment.act_now[rows] & ~earlier.assessment.act_now
    raised[rows] |= today.flagged[rows] & ~_flagged(panel, judgements)
    raised[rows] |= today.overlooked[rows] & ~earlier.overlooked & ~earlier.assessment.act_now
    return raised


def _around_actions(
    study: Study, panel: Panel, timelines: Timelines, today: Risks
) -> tuple[Risks, Risks, Bools]:
    rows, history = study.actions.rows, study.history
    ratings, raters = today.ratings[:, rows], today.raters[rows]
    superseded = np.zeros(len(rows), dtype=bool)
    ended_by: dict[tuple[int, datetime], list[int]] = {}
    moments = round_moments(history)
    for action, finished_at in history.finished_at.items():
        judgements = timelines[int(rows[action])]
        earlier = _just_before(judgements, action, finished_at)
        ratings[:, action] = earlier.ratings if earlier else MISSING
        raters[action] = earlier.raters if earlier else 0
        later = [j for j in judgements if j.action is None and j is not earlier and j.is_own]
        superseded[action] = any(each.moment > finished_at for each in later)
        rated_at = history.revealed_at.get(action, finished_at)
        if end := next((j for j in later if j.round != 0 and j.moment > rated_at), None):
            place = end.round if end.round else bisect_left(moments, end.moment)
            ended_by.setdefault((place, end.moment), []).append(action)

    def in_their_day() -> EarlierRatings:
        for (place, moment), actions in ended_by.items():
            own = history.latest_ratings(study.ratings.shape, before=place)
            agreed = [each for each in history.agreed if each.holds_just_before(moment)]
            yield actions, with_agreed(own, agreed, panel.model.severity)

    before = replace(_risks(panel, ratings, rows, in_their_day()), raters=raters)
    return before, _risks(panel, study.actions.ratings_after, rows, in_their_day()), superseded


def _just_before(
    judgements: Sequence[Judgement], action: int, moment: datetime
) -> Judgement | None:
    """Work that was done before the first rating is measured against that rating."""
    earlier = [each for each in judgements if each.moment < moment and each.action != action]
    first = [each for each in judgements if each.action is None][:1]
    return next(iter(earlier[-1:] or first), None)


def risk_to_accept(panel: Panel, today: Risks, row: int) -> AcceptedRisk:
    return _described(panel, today.ratings[:, row], flagged=bool(today.flagged[row]))


def _described(panel: Panel, ratings: Ints, *, flagged: bool = False) -> AcceptedRisk:
    counts, keys = complete(ratings), panel.model.factor_keys
    if not counts.any():
        return {"levels": {}, "flagged": flagged}
    team = replace(panel, ratings=ratings[:, None], counts=counts[:, None]).team_values[0]
    return {
        "levels": dict(zip(keys, ratings[counts].mean(axis=0).tolist(), strict=True)),
        "team": {k: v for k, v in zip(keys, team.round(12).tolist(), strict=True) if isfinite(v)},
        "digest": sha256(repr(ratings[counts].tolist()).encode()).hexdigest()[:12],
        "flagged": flagged,
    }


def _lapse(
    panel: Panel, judgements: Sequence[Judgement], today: Risks, acceptance: Acceptance
) -> Lapse | None:
    rated_worse = _rated_worse(panel, judgements, acceptance)
    if not _has_outgrown(panel, judgements, today, acceptance):
        return rated_worse
    # Such a change has no moment, so any action that was added since the acceptance answers it.
    if acceptance.followed_at is None:
        return Lapse(awaits_decision=True)
    return rated_worse or Lapse(awaits_decision=False)


def _has_outgrown(
    panel: Panel, judgements: Sequence[Judgement], today: Risks, acceptance: Acceptance
) -> bool:
    """Without being rated again: it was moved, say, or the action that had lowered it is undone."""
    if (accepted := acceptance.given_for) is None:
        return False
    now = risk_to_accept(panel, today, acceptance.row)
    if now["flagged"] and not accepted["flagged"]:
        return True
    earlier = [each for each in judgements if each.moment <= acceptance.given_at]
    if not earlier:
        return False
    in_its_place = _described(panel, earlier[-1].ratings)
    if _both_exceed(accepted["levels"], now["levels"], in_its_place["levels"]):
        return True
    if "team" not in accepted or accepted.get("digest") == in_its_place.get("digest"):
        return False
    return _both_exceed(accepted["team"], now.get("team", {}), in_its_place.get("team", {}))


def _both_exceed(accepted: ByFactor, one: ByFactor, other: ByFactor) -> bool:
    return any(min(one[k], other.get(k, 0)) > accepted.get(k, 0) + TOLERANCE for k in one)


def _rated_worse(
    panel: Panel, judgements: Sequence[Judgement], acceptance: Acceptance
) -> Lapse | None:
    """Worse is any team value higher, or a new flag. An unrated risk cannot have been accepted."""
    later = [each for each in judgements if each.moment > acceptance.given_at]
    if not later:
        return None
    unrated = Judgement(acceptance.given_at, np.zeros_like(later[0].ratings), raters=0)
    accepted = [unrated, *(each for each in judgements if each.moment <= acceptance.given_at)][-1]
    ratings, flagged = _side_by_side(panel, [accepted, *later]), _flagged(panel, [accepted, *later])
    values = replace(panel, ratings=ratings, counts=complete(ratings)).team_values
    is_worse = (values[1:] > np.nan_to_num(values[0], nan=-np.inf) + TOLERANCE).any(axis=1)
    is_worse |= flagged[1:] & ~flagged[0]
    if not is_worse.any():
        return None
    followed_at = acceptance.followed_at
    is_answered = followed_at is not None and followed_at > later[is_worse.argmax()].moment
    return Lapse(awaits_decision=bool(is_worse[-1]) and not is_answered)


def _flagged(panel: Panel, judgements: Sequence[Judgement]) -> Bools:
    own = np.array([each.has_own_flag for each in judgements], dtype=bool)
    return panel.model.flagged(_side_by_side(panel, judgements)) | own


def _side_by_side(panel: Panel, judgements: Sequence[Judgement]) -> Ints:
    if not judgements:
        return panel.ratings[:, :0]
    return np.stack([each.ratings for each in judgements], axis=1)


def _risks(panel: Panel, ratings: Ints, rows: Ints, earlier: EarlierRatings = ()) -> Risks:
    judged = replace(panel, ratings=ratings, counts=complete(ratings))
    assessment = panel.model.assess_others(panel, ratings, rows, earlier)
    return Risks(
        ratings=ratings,
        assessment=assessment,
        team_values=judged.team_values,
        raters=judged.counts.sum(axis=0),
        flagged=panel.model.flagged(ratings),
        overlooked=panel.model.overlooked(judged, assessment),
    )
