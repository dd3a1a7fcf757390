"""How a failure mode stood at an earlier moment, by the rule that gives its standing today.

Rounds and agreed ratings carry their moments. What is changed in place (a sole rater's ratings,
the settings, the members' weights) is turned back through the project's history.
"""

from copy import copy
from dataclasses import fields, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Model, QuerySet
from django.utils import timezone

from apps.actions.models import LinkedIncident
from apps.core.models import Change
from apps.projects.models import FailureMode, Member, Project, Rating
from apps.results.loading import LoadedStudy, load_revealed_rounds
from apps.scoring.engine import evaluate
from apps.scoring.inputs import MISSING, History, RoundRatings, Settings, Study
from apps.scoring.judgements import round_moments
from apps.scoring.risk_models.base import NO_BAND

Ranking = LinkedIncident.Ranking
_SETTINGS = (*(each.name for each in fields(Settings)), "model_definition", "scale_definition")


class Standing(NamedTuple):
    ranking: str
    severity: float | None = None
    """The team's value."""


def standing_at(project: Project, failure_mode_id: int, moment: datetime) -> Standing:
    """The caller holds the project's lock, and decides who may see the answer."""
    later = Change.objects.filter(project_id=project.pk, at__gt=moment).order_by("-pk")
    if not _was_listed(project, failure_mode_id, moment, later):
        return Standing(Ranking.NOT_LISTED)
    earlier = copy(project)
    vars(earlier).update(_values_then(later, Project, _SETTINGS).get(project.pk, {}))
    model = earlier.worded_model.rules
    if model.factors != project.worded_model.rules.factors:  # only before the first rating
        return Standing(Ranking.UNRATED)
    loaded = load_revealed_rounds(earlier)
    if not loaded.member_ids:
        return Standing(Ranking.UNRATED)
    today = evaluate(_study_at(earlier, loaded, moment, later)).standings.today
    row = loaded.failure_mode_ids.index(failure_mode_id)
    if today.assessment.bands[row] == NO_BAND:
        return Standing(Ranking.UNRATED)
    ranking = Ranking.ACT_NOW if today.assessment.act_now[row] else Ranking.LOWER
    return Standing(ranking, float(today.team_values[row, model.severity]))


def _was_listed(project: Project, pk: int, moment: datetime, later: QuerySet[Change]) -> bool:
    for change in _about(later, FailureMode).filter(subject_id=pk).reverse():
        if change.verb == Change.Verb.CREATE or change.before.get("deleted_at"):
            return False
        if change.verb == Change.Verb.DELETE:
            break
    made = _about(later, Project).filter(verb=Change.Verb.CREATE).first()
    if made is None or project.rounds.filter(revealed_at__lte=moment).exists():
        return True
    # A project that was imported since has only its record to say when it was assessed.
    is_newer = project.assessed_on and project.assessed_on > timezone.localdate(moment)
    return not is_newer


def _study_at(
    project: Project, loaded: LoadedStudy, moment: datetime, later: QuerySet[Change]
) -> Study:
    study, history = loaded.study, loaded.study.history
    round_ids = project.rounds.filter(is_open=False).values_list("pk", flat=True)
    rounds = [
        _turned_back(project, loaded, each, pk, later)
        for each, pk, revealed_at in zip(
            history.rounds, round_ids, round_moments(history), strict=True
        )
        if revealed_at <= moment
    ]
    then = History(
        rounds=rounds,
        joined_at={row: at for row, at in history.joined_at.items() if at <= moment},
        finished_at={n: at for n, at in history.finished_at.items() if at <= moment},
        revealed_at={n: at for n, at in history.revealed_at.items() if at <= moment},
        earlier_reratings=[e for e in history.earlier_reratings if e.revealed_at <= moment],
        agreed=[
            replace(each, ended_at=None) if each.ended_at and each.ended_at > moment else each
            for each in history.agreed
            if each.agreed_at <= moment
        ],
    )
    weights = _values_then(later, Member, ("weight", "competence"))
    members = [
        replace(member, **weights.get(pk, {}))
        for pk, member in zip(loaded.member_ids, study.members, strict=True)
    ]
    ratings = then.latest_ratings(study.ratings.shape)
    return replace(study, history=then, members=members, ratings=ratings)


def _turned_back(
    project: Project, loaded: LoadedStudy, given: RoundRatings, pk: int, later: QuerySet[Change]
) -> RoundRatings:
    """Without what a sole rater or a merged worksheet has written into this round since."""
    own = Rating.objects.filter(round=pk).values("pk")
    changes = list(_about(later, Rating).filter(subject_id__in=own))
    if not changes:
        return given
    columns = [factor.field for factor in project.worded_model.factors]
    members = {pk: place for place, pk in enumerate(loaded.member_ids)}
    rows = {pk: place for place, pk in enumerate(loaded.failure_mode_ids)}
    cells = zip(given.members.tolist(), given.rows.tolist(), strict=True)
    places: dict[Any, int] = {cell: place for place, cell in enumerate(cells)}
    levels, kept = given.levels.copy(), np.ones(len(given.rows), dtype=bool)
    for change in changes:
        cell = members.get(change.rater_id or 0), rows.get(change.failure_mode_id or 0)
        if (place := places.get(cell)) is None:
            continue
        kept[place] &= change.verb != Change.Verb.CREATE
        for column, field in enumerate(columns):
            if field in change.before:
                levels[place, column] = change.before[field] or MISSING
    return replace(
        given,
        members=given.members[kept],
        rows=given.rows[kept],
        levels=levels[kept],
        severity_only=given.severity_only[kept],
    )


def _values_then(
    later: QuerySet[Change], model: type[Model], names: tuple[str, ...]
) -> dict[int | None, dict[str, Any]]:
    """By id: those of `names` that have changed since."""
    found: dict[int | None, dict[str, Any]] = {}
    for pk, before in (
        _about(later, model).filter(verb="update").values_list("subject_id", "before")
    ):
        found.setdefault(pk, {}).update({name: before[name] for name in names if name in before})
    return found


def _about(changes: QuerySet[Change], model: type[Model]) -> QuerySet[Change]:
    return changes.filter(subject=model._meta.label_lower)
