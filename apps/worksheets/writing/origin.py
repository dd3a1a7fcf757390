"""Notes what an export holds, for the merge that may follow."""

from collections import defaultdict

from apps.actions.models import Action
from apps.library.risk_models.factors import FACTORS
from apps.projects.models import Project
from apps.worksheets.reading.restoring import digests
from apps.worksheets.reading.saved import HeldAction, HeldRow, Json, Origin, Ratings, origin_key


def origin_of(project: Project, study: Json) -> Origin:
    """Call it in the same consistent read that gave the study."""
    ids = dict(project.failure_modes.values_list("ref", "pk"))
    action_ids = defaultdict(list)
    actions = Action.objects.filter(failure_mode__project=project)
    for mode_id, action_id in actions.values_list("failure_mode_id", "pk"):
        action_ids[mode_id].append(action_id)
    rows = [
        HeldRow(
            ids[mode["ref"]],
            digests(mode),
            _levels(mode["ratings"]),
            list(map(_action, action_ids[ids[mode["ref"]]], mode["actions"])),
        )
        for mode in study["failure_modes"]
    ]
    named = [person["id"] for person in study["members"] + study.get("participants", [])]
    members = dict(project.members.filter(key__in=named).values_list("key", "pk"))
    return Origin(origin_key(project), project.updated_at.isoformat(), members, rows)


def _action(pk: int, action: Json) -> HeldAction:
    status, due_on = action.get("status", Action.Status.OPEN), action.get("due_on") or ""
    after = _levels(action.get("ratings_after", {}))
    return HeldAction(pk, str(status), due_on, action.get("ratings", {}), after)


def _levels(ratings: Json) -> Ratings:
    return {
        member: {factor: rating[factor] for factor in FACTORS if factor in rating}
        for member, rating in ratings.items()
    }
