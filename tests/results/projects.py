"""Published cases written straight to the database."""

from apps.actions.models import Action, ActionRating
from apps.projects.editing import editing
from apps.projects.models import (
    Comparison,
    Expert,
    FailureMode,
    FailureModeComparison,
    Project,
    Rating,
)
from tests import factories


def store_case(team, name):
    data, project = factories.case(name), team.project
    project.failure_modes.all().delete()
    project.members.update(rates=False)
    Project.objects.filter(pk=project.pk).update(**data["settings"])
    factories.set_stage(project, "discussion")
    modes = FailureMode.objects.bulk_create(
        FailureMode(project=project, position=n, ref=m["ref"], name=m["name"], item=m["item"])
        for n, m in enumerate(data["failure_modes"])
    )
    team.failure_modes = modes
    users = [team.member, team.teammate, None]
    project.members.filter(user__in=users).delete()
    members = {
        entry["id"]: _store_member(project, user, entry)
        for entry, user in zip(data["members"], users, strict=False)
    }
    for entry in data.get("experts", []):
        expert = Expert.objects.create(project=project, name=entry["name"])
        _store_answers(entry["competence_comparisons"], topic="competence", expert=expert)

    model, first_round, ratings, scores = project.worded_model, project.rounds.get(), [], []
    for mode, entry in zip(modes, data["failure_modes"], strict=True):
        for key, rating in entry["ratings"].items():
            levels = {each.field: each.position_of(rating[each.key]) for each in model.factors}
            ratings.append(
                Rating(round=first_round, member=members[key], failure_mode=mode, **levels)
            )
        for planned in entry.get("actions", []):
            action = Action.objects.create(failure_mode=mode, text=planned["text"])
            for key, given in planned["ratings"].items():
                scores.append(ActionRating(action=action, member=members[key], scores=given))
    Rating.objects.bulk_create(ratings)
    ActionRating.objects.bulk_create(scores)
    return team


def _store_member(project, user, entry):
    member = factories.make_member(
        project, user, key=entry["id"], name=entry["name"], competence=entry.get("competence", {})
    )
    _store_answers(entry.get("factor_comparisons", []), topic="factors", member=member)
    _store_answers(entry.get("action_comparisons", []), topic="actions", member=member)
    for a, b, term in entry.get("failure_mode_comparisons", []):
        project.failure_modes.filter(ref__in=[a, b]).update(shortlisted=True)
        first, second = (project.failure_modes.get(ref=ref) for ref in (a, b))
        FailureModeComparison.objects.create(member=member, first=first, second=second, term=term)
    return member


def _store_answers(answers, **author):
    Comparison.objects.bulk_create(
        Comparison(first=a, second=b, term=term, **author) for a, b, term in answers
    )


def change(team, instance, **values):
    """An edit through the gate, so that the version rises and a job is queued."""
    with editing(team.facilitator, team.project.pk) as edit:
        edit.update(instance or edit.project, **values)


def add_hazard(team, *rating):
    with editing(team.facilitator, team.project.pk) as edit:
        count = edit.project.failure_modes.count()
        hazard = edit.create(
            FailureMode(
                project=edit.project, position=count, ref=f"N{count}", name="Dust explosion"
            )
        )
        for member in edit.project.members.filter(rates=True):
            factories.rate(member, hazard, *rating)
    return hazard
