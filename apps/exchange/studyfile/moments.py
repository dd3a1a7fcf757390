"""Moments for a file that gives only days, as those of release 1.0 do.

What happened on a day comes after that day's rounds, unless an approved revision already holds
it and the round belongs to a later one.
"""

from collections.abc import Hashable, Iterator
from datetime import UTC, date, datetime, time, timedelta

from django.utils import timezone

from apps.actions.models import Action
from apps.exchange.studyfile import schema

_LONG_AGO = datetime(1000, 1, 1, tzinfo=UTC)
_TICK = timedelta.resolution
# Room for one failure mode's actions and acceptances, a tick or two apart.
_GAP = timedelta(milliseconds=1)


def fill_in_moments(study: schema.StudyFile) -> None:
    approved_with = _first_approvals(study)
    _date_later_rounds(study)
    revealed = [each.revealed_at for each in study.rounds if each.revealed_at]
    by_number = {each.number: each.revealed_at for each in study.rounds}
    now = timezone.now()

    def moment_on(day: date | None, key: Hashable) -> datetime:
        limit = approved_with[key] - _GAP if key in approved_with else max([now, *revealed])
        earlier = [
            at for at in revealed if at <= limit and (day is None or timezone.localdate(at) <= day)
        ]
        return max([min(_start_of(day), limit), *earlier])

    for mode in study.failure_modes:
        if mode.agreed and mode.agreed.agreed_at is None:
            mode.agreed.agreed_at = _moment_of_agreement(study, mode)
        for place, action in enumerate(mode.actions, start=1):
            if action.status not in Action.FINISHED:
                action.finished_at = action.revealed_at = None
                continue
            if action.finished_at is None:
                action.finished_at = moment_on(action.done_on, (mode.ref, action.text))
                action.finished_at += 2 * place * _TICK
            if action.rerating != Action.Rerating.REVEALED:
                action.revealed_at = None
            elif action.revealed_at is None:
                first = by_number.get(min(_rounds_that_rated(mode), default=0))
                first = first or (study.rounds[0].revealed_at if study.rounds else None)
                after_it = (first or _LONG_AGO) + 2 * place * _TICK
                action.revealed_at = max(action.finished_at, after_it) + _TICK
        for each in mode.acceptances:
            if each.given_at is None:
                key = (mode.ref, each.reason, each.accepted_on.isoformat())
                each.given_at = moment_on(each.accepted_on, key) + _GAP / 2


def latest_moment(study: schema.StudyFile) -> datetime | None:
    moments = [each.revealed_at for each in study.rounds]
    for mode in study.failure_modes:
        moments.append(mode.joined_at)
        moments += [at for each in mode.acceptances for at in (each.given_at, each.followed_at)]
        moments += [at for each, end in mode.agreed_ratings for at in (each.agreed_at, end)]
        for action in mode.actions:
            moments += [action.finished_at, action.revealed_at]
            moments += [each.revealed_at for each in action.earlier_ratings_after]
    return max(filter(None, moments), default=None)


def _moment_of_agreement(study: schema.StudyFile, mode: schema.FailureMode) -> datetime:
    """It settles the last round that asked for its row."""
    asked = [r.revealed_at for r in study.rounds if r.scope == "all" or mode.ref in r.chosen]
    ends = [each.ended_at for each in mode.earlier_agreed]
    return max(filter(None, [_LONG_AGO, *asked, *ends])) + _TICK


def _start_of(day: date | None) -> datetime:
    if day is None or day <= _LONG_AGO.date():
        return _LONG_AGO
    return timezone.make_aware(datetime.combine(min(day, timezone.localdate()), time.min))


def _rounds_that_rated(mode: schema.FailureMode) -> Iterator[int]:
    """0 stands for the first round, whose number a rating leaves out."""
    for rating in filter(None, mode.ratings.values()):
        yield (rating.earlier[0] if rating.earlier else rating).round or 0


def _first_approvals(study: schema.StudyFile) -> dict[Hashable, datetime]:
    """For each finished action and each acceptance, when a revision first froze it."""
    found: dict[Hashable, datetime] = {}
    for revision in study.revisions:
        if revision.approved_at is None or revision.study is None:
            continue
        for mode in revision.study["failure_modes"]:
            for action in mode.get("actions") or ():
                if action.get("status") in Action.FINISHED:
                    found.setdefault((mode["ref"], action["text"]), revision.approved_at)
            for each in mode.get("acceptances") or ():
                key = (mode["ref"], each["reason"], each["accepted_on"])
                found.setdefault(key, revision.approved_at)
    return found


def _date_later_rounds(study: schema.StudyFile) -> None:
    """A round that an approved revision does not hold was revealed after that approval."""
    for revision in reversed(study.revisions):
        if revision.approved_at is None or revision.study is None:
            continue
        held = max((each["number"] for each in revision.study.get("rounds") or ()), default=1)
        for each in study.rounds:
            if each.number > held and each.revealed_at is None:
                each.revealed_at = revision.approved_at + _TICK
