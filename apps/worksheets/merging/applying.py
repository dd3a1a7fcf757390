from typing import Any

from django.db.models import Max

from apps.actions.judgements import follow_acceptances
from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.services.actions import change_action
from apps.core.errors import Invalid
from apps.projects.anonymity import keeping_weights
from apps.projects.editing import Edit
from apps.projects.models import FailureMode, Rating
from apps.projects.reminding import request_reminders
from apps.projects.services.worksheet import bring_back
from apps.rating.rounds import note_head_start, standing_round
from apps.worksheets.merging.plan import Plan


def apply_plan(edit: Edit, plan: Plan) -> None:
    project = edit.project
    with keeping_weights(edit, team_changes=True):
        edit.create_many(plan.members)
    for mode in plan.restored:
        bring_back(edit, mode)
    last = FailureMode.with_deleted.filter(project=project).aggregate(
        at=Max("position", default=-1)
    )
    for position, mode in enumerate(plan.failure_modes, start=last["at"] + 1):
        mode.position = position
    edit.create_many(plan.failure_modes)
    new, updates = _placed_in_rounds(edit, plan)
    for action in plan.actions:
        if action.is_finished:
            action.finished_at = edit.next_moment()
            action.revealed_at = edit.next_moment() if action.rerating else None
    edit.create_many(plan.actions)
    follow_acceptances(edit, plan.actions)
    for rating in new:
        rating.saved_at = edit.next_moment()
    if own := next((rating for rating in new if not rating.from_paper), None):
        note_head_start(edit, own.member)
    for kind in (Rating, ActionRating, AfterRating):
        edit.create_many([rating for rating in new if isinstance(rating, kind)])
    for row, values in updates:
        try:
            if isinstance(row, Action):
                change_action(edit, row, values)
            else:
                edit.update(row, constraints=False, **values)
        except Invalid as refusal:
            subject = row.failure_mode if isinstance(row, Action) else row
            raise Invalid(refusal.message, place=getattr(subject, "ref", "")) from refusal
    if plan.actions or any(isinstance(row, Action) for row, _values in updates):
        request_reminders(edit)


def _placed_in_rounds(edit: Edit, plan: Plan) -> tuple[list[Any], list[tuple[Any, dict[str, Any]]]]:
    """The ratings to add and the rows to change. A rating of an earlier round stays as it is."""
    touched = [*plan.ratings, *(row for row, _values in plan.updates)]
    rated = [row for row in touched if isinstance(row, Rating)]
    if not rated:
        return plan.ratings, plan.updates
    latest = standing_round(edit, {rating.failure_mode_id for rating in rated})
    fields = [factor.field for factor in edit.project.worded_model.factors]
    new, updates = list(plan.ratings), []
    for row, values in plan.updates:
        if isinstance(row, Rating) and row.round_id != latest.pk:
            kept = {name: getattr(row, name) for name in (*fields, "note")}
            new.append(Rating(member=row.member, failure_mode=row.failure_mode, **kept | values))
        else:
            updates.append((row, values))
    for rating in new:
        if isinstance(rating, Rating):
            rating.round = latest
    return new, updates
