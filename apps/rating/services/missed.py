"""Keeping what a reveal did not count, so that its member and the facilitator can be told."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.models.queries import actions_of
from apps.core.lookups import is_id
from apps.core.models import Change
from apps.core.validation import validate
from apps.projects.access import Actor, Right, find
from apps.projects.editing import Edit, editing
from apps.projects.models import Project, Rating, Round
from apps.rating.basis import require_same_scale
from apps.rating.models import Kind, MissedAnswer
from apps.rating.rounds import rater_for
from apps.rating.services.checking import Answer, checked_scores, factor_fields
from apps.rating.services.storing import Origin


def keep_late_answer(
    user: Actor,
    project_id: int,
    kind: str,
    pk: int,
    answer: Answer,
    *,
    round_number: int | None,
    **origin: Any,
) -> bool | None:
    """True once it is kept, False if it had been saved in time, None if it missed no reveal."""
    sent = Origin(**origin)
    with editing(user, project_id, Right.CONTRIBUTE, rescore=False, when_closed=True) as edit:
        project, member = edit.project, rater_for(edit.access, sent.paper_of)
        action = None if kind == Kind.FAILURE_MODES else find(actions_of(project), pk)
        failure_mode = action.failure_mode if action else find(project.failure_modes.all(), pk)
        counted = _revealed_rows(project, kind, action, pk, round_number)
        if counted is None:
            return None
        if tap := sent.tap:
            # Only the reply to it was lost.
            saved = counted.filter(member=member, device=tap.device, tap_number__gte=tap.number)
            if saved.exists():
                return False
        require_same_scale(project, sent.basis.get(pk))
        if kind == Kind.ACTIONS:
            checked_scores(answer, [each.key for each in project.action_criteria], "")
        else:
            validate(Rating(**factor_fields(answer, project.worded_model, "")), constraints=False)
        which = {
            "failure_mode": failure_mode,
            "action": action,
            "kind": kind,
            "round_number": round_number if kind != Kind.AFTER else None,
            "reason": MissedAnswer.Reason.LATE,
        }
        now, kept = edit.next_moment(), member.missed_answers.filter(**which).last()
        if kept and member.held_seat_at(kept.saved_at):
            kept.values, kept.missed_at = kept.values | dict(answer), now
            kept.save(update_fields=["values", "missed_at"])
            project.save(update_fields=["last_moment"])
        else:
            values = dict(answer)
            edit.create(
                MissedAnswer(member=member, values=values, saved_at=now, missed_at=now, **which)
            )
        return True


def _revealed_rows(
    project: Project, kind: str, action: Action | None, pk: int, round_number: int | None
) -> QuerySet[Any] | None:
    if action and kind == Kind.AFTER:
        is_revealed = action.rerating == Action.Rerating.REVEALED
        return AfterRating.objects.filter(action=action) if is_revealed else None
    rounds = project.rounds.filter(is_open=False).exclude(revealed_at=None)
    round_ = (
        rounds.filter(number=round_number).first() if round_number and is_id(round_number) else None
    )
    if round_ is None:
        return None
    return action.ratings.filter(round=round_) if action else round_.ratings.filter(failure_mode=pk)


def set_incomplete_aside(edit: Edit, round_: Round) -> None:
    """At the reveal: a whole vote gives way only to another whole one, or to its withdrawal."""
    model, now = edit.project.worded_model, edit.next_moment()
    missed = []
    for rating in list(_incomplete_after_whole(edit.project, round_)):
        if isinstance(rating, Rating):
            about = {"kind": Kind.FAILURE_MODES, "failure_mode": rating.failure_mode}
            values = rating.levels_on(model) | {"note": rating.note or None}
        else:
            action = rating.action
            about = {"kind": Kind.ACTIONS, "failure_mode": action.failure_mode, "action": action}
            values = rating.scores
        if given := {key: value for key, value in values.items() if value is not None}:
            missed.append(
                MissedAnswer(
                    member_id=rating.member_id,
                    round_number=round_.number,
                    reason=MissedAnswer.Reason.INCOMPLETE,
                    values=given,
                    saved_at=rating.saved_at,
                    missed_at=now,
                    **about,
                )
            )
        edit.log(Change.Verb.DELETE, rating)  # without values: they may be an earlier holder's
        rating.delete()
    edit.create_many(missed)


def _incomplete_after_whole(project: Project, round_: Round) -> Iterator[Rating | ActionRating]:
    model = project.worded_model
    for rating in round_.ratings.exclude(Rating.COMPLETE).filter(withdrawn=False):
        own = Rating.objects.filter(member=rating.member_id, failure_mode=rating.failure_mode_id)
        last = own.exclude(round=round_).order_by("round__number").last()
        if last and None not in last.levels_on(model).values():
            yield rating
    criteria = [criterion.key for criterion in project.action_criteria]
    for scored in round_.action_ratings.filter(withdrawn=False):
        if not scored.is_complete(criteria):
            others = ActionRating.objects.filter(member=scored.member_id, action=scored.action_id)
            earlier = others.exclude(round=round_).last()
            if earlier and earlier.is_complete(criteria):
                yield scored
