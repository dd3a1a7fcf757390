from django.db.models import Max

from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.services.actions import change_action
from apps.core.errors import Invalid
from apps.projects.editing import Edit
from apps.projects.models import FailureMode, Rating
from apps.rating.rounds import standing_round
from apps.worksheets.merging.plan import Plan


def apply_plan(edit: Edit, plan: Plan) -> None:
    project = edit.project
    edit.create_many(plan.members)
    last = FailureMode.with_deleted.filter(project=project).aggregate(
        at=Max("position", default=-1)
    )
    for position, mode in enumerate(plan.failure_modes, start=last["at"] + 1):
        mode.position = position
    edit.create_many(plan.failure_modes)
    edit.create_many(plan.actions)
    if ratings := [rating for rating in plan.ratings if isinstance(rating, Rating)]:
        latest = standing_round(edit)
        for rating in ratings:
            rating.round = latest
    for kind in (Rating, ActionRating, AfterRating):
        edit.create_many([rating for rating in plan.ratings if isinstance(rating, kind)])
    for row, values in plan.updates:
        try:
            if isinstance(row, Action):
                change_action(edit, row, values)
            else:
                edit.update(row, constraints=False, **values)
        except Invalid as refusal:
            subject = row.failure_mode if isinstance(row, Action) else row
            raise Invalid(refusal.message, place=getattr(subject, "ref", "")) from refusal
