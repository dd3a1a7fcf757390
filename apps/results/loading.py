"""Read a project into the arrays that scoring takes. Callers check who may see them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from typing import Any

import numpy as np
from django.db.models import Field, Q, QuerySet, TextField
from django.db.models.functions import Cast, Coalesce
from pydantic_core import from_json

from apps.actions.models import Action, ActionRating, AfterRating, EarlierAfterRating
from apps.actions.models.queries import acceptances_of
from apps.core.errors import Blind
from apps.core.snapshots import consistent_read
from apps.projects import models
from apps.projects.access import find
from apps.projects.competence import needs_retraining
from apps.projects.models import Project, Rating
from apps.results.document import Labels
from apps.scoring.inputs import (
    MISSING,
    Acceptance,
    Actions,
    AgreedRating,
    Bools,
    Comparison,
    EarlierRerating,
    History,
    Ints,
    Member,
    RoundRatings,
    Study,
    blank_ratings,
    siblings_of,
)

_CHUNK = 2_000
_SEVERITY_ONLY = Coalesce("severity_only", False, output_field=Field())  # as the factors are read
# For a row that was written past the services, which date everything.
_UNDATED = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class LoadedStudy:
    """One version of a project. The ids run along the axes of the study's arrays."""

    study: Study
    labels: Labels
    version: int
    member_ids: Sequence[int]
    failure_mode_ids: Sequence[int]
    action_ids: Sequence[int]
    acceptance_ids: Sequence[int]


def load_study(project_id: int) -> LoadedStudy:
    """Raises Blind while a round is open."""
    with consistent_read():
        project = find(Project.objects.all(), project_id)
        if project.is_blind:
            raise Blind
        return _read(project)


def load_revealed_rounds(project: Project) -> LoadedStudy:
    """Also while a round is open, whose ratings of failure modes are left out."""
    with consistent_read():
        return _read(project)


def load_with_siblings(project: Project, row: models.FailureMode) -> LoadedStudy:
    """All that its ratings today rest on. Its score needs the other rows too."""
    family = Q(pk=row.pk) | (Q(failure=row.failure_id) if row.failure_id else Q())
    with consistent_read():
        return _read(
            project, list(project.failure_modes.filter(family).values_list("pk", flat=True))
        )


def _read(project: Project, only: list[int] | None = None) -> LoadedStudy:
    def wanted(rows: QuerySet[Any], path: str = "failure_mode") -> QuerySet[Any]:
        return rows if only is None else rows.filter(**{f"{path}__in": only})

    raters, experts = list(project.members.filter(rates=True)), list(project.experts.all())
    member_ids, model = [rater.pk for rater in raters], project.worded_model
    # A plain Field, since Django would pass each value of an IntegerField through a converter.
    factors = [Coalesce(each.field, MISSING, output_field=Field()) for each in model.factors]
    ids, refs, names, items, shortlisted, failures, joined_at = _columns(
        wanted(project.failure_modes.all(), "pk"),
        *("pk", "ref", "name", "item", "shortlisted", "failure", "joined_at"),
    )
    action_ids, parents, texts, statuses, states, finished_at, revealed_at = _columns(
        wanted(Action.objects.filter(failure_mode__project=project)),
        *("pk", "failure_mode", "text", "status", "rerating", "finished_at", "revealed_at"),
    )
    criteria = [criterion.key for criterion in project.action_criteria]
    actions = Actions.blank(
        len(raters), _locate(ids, np.array(parents))[0], len(criteria), len(factors)
    )
    actions.dropped[:] = [status == Action.Status.DROPPED for status in statuses]
    scores = wanted(ActionRating.objects.filter(member__in=member_ids), "action__failure_mode")
    _fill_action_scores(actions, scores, member_ids, action_ids, criteria)
    revealed = AfterRating.objects.filter(action__rerating=Action.Rerating.REVEALED)
    revealed = wanted(revealed, "action__failure_mode")
    members, columns, levels = _ratings(revealed, member_ids, "action", action_ids, factors)
    actions.ratings_after[members, columns] = levels

    acceptances = _acceptances(wanted(acceptances_of(project)), ids)
    history = History(
        rounds=_rounds(project, wanted(Rating.objects.all()), member_ids, ids, factors),
        finished_at={
            n: finished_at[n] or _UNDATED for n, s in enumerate(statuses) if s in Action.FINISHED
        },
        revealed_at={
            n: revealed_at[n] or _UNDATED
            for n, state in enumerate(states)
            if state == Action.Rerating.REVEALED
        },
        earlier_reratings=_earlier_reratings(member_ids, action_ids, factors),
        acceptances=list(acceptances.values()),
        agreed=_agreed(project, ids, failures, factors),
        joined_at={row: moment for row, moment in enumerate(joined_at) if moment},
    )

    shortlist = {pk: ref for pk, ref, chosen in zip(ids, refs, shortlisted, strict=True) if chosen}
    answers = _comparisons(project, shortlist)
    study = Study(
        settings=model.settings,
        members=[_member(rater, answers) for rater in raters],
        refs=refs,
        ratings=history.latest_ratings((len(raters), len(ids), len(factors))),
        history=history,
        actions=actions,
        experts=[answers["competence", expert.pk] for expert in experts],
        shortlist=list(shortlist.values()),
        action_criteria=criteria,
        competence_criteria=[criterion.key for criterion in project.competence_criteria],
    )
    own_criteria = chain(
        project.action_criteria_definition or (), project.competence_criteria_definition or ()
    )
    labels = Labels(
        members=[rater.label for rater in raters],
        names=names,
        items=items,
        actions=texts,
        experts=[expert.name for expert in experts],
        criteria={own["key"]: own["name"] for own in own_criteria if own.get("name")},
    )
    return LoadedStudy(
        study, labels, project.version, member_ids, ids, action_ids, list(acceptances)
    )


def _member(rater: models.Member, answers: dict[tuple[str, int], list[Comparison]]) -> Member:
    return Member(
        key=rater.key,
        weight=rater.weight,
        competence=rater.competence,
        failed_test=needs_retraining(rater),
        factor_comparisons=answers["factors", rater.pk],
        action_comparisons=answers["actions", rater.pk],
        failure_mode_comparisons=answers["shortlist", rater.pk],
    )


def _comparisons(
    project: Project, shortlist: dict[int, str]
) -> dict[tuple[str, int], list[Comparison]]:
    """(topic, id of the member or expert) -> their answers."""
    answers = defaultdict(list)
    of_criteria = models.Comparison.objects.filter(
        Q(member__in=project.members.all()) | Q(expert__in=project.experts.all())
    )
    for topic, member, expert, a, b, term in of_criteria.values_list(
        "topic", "member", "expert", "first", "second", "term"
    ):
        answers[topic, member or expert].append((a, b, term))
    of_shortlist = models.FailureModeComparison.objects.filter(
        first__in=shortlist, second__in=shortlist
    )
    for member, first, second, term in of_shortlist.values_list(
        "member", "first", "second", "term"
    ):
        answers["shortlist", member].append((shortlist[first], shortlist[second], term))
    return answers


def _rounds(
    project: Project,
    ratings: QuerySet[Rating],
    member_ids: Sequence[int],
    ids: Sequence[int],
    factors: list[Coalesce],
) -> list[RoundRatings]:
    columns, rounds = [*factors, _SEVERITY_ONLY], []
    for pk, revealed_at in project.rounds.filter(is_open=False).values_list("pk", "revealed_at"):
        given = ratings.filter(round=pk)
        members, rows, cells = _ratings(given, member_ids, "failure_mode", ids, columns)
        rounds.append(RoundRatings(revealed_at, members, rows, cells[:, :-1], cells[:, -1] > 0))
    return rounds


def _earlier_reratings(
    member_ids: Sequence[int], action_ids: Sequence[int], factors: list[Coalesce]
) -> list[EarlierRerating]:
    rows = EarlierAfterRating.objects.filter(member__in=member_ids).exclude(revealed_at=None)
    reveals: dict[tuple[int, datetime], Ints] = defaultdict(
        lambda: blank_ratings(len(member_ids), 1, len(factors))[:, 0]
    )
    for action, revealed_at, member, *levels in rows.values_list(
        "action", "revealed_at", "member", *factors
    ):
        reveals[action, revealed_at][member_ids.index(member)] = levels
    places = {pk: place for place, pk in enumerate(action_ids)} if reveals else {}
    return [
        EarlierRerating(places[action], revealed_at, ratings)
        for (action, revealed_at), ratings in reveals.items()
        if action in places
    ]


def _agreed(
    project: Project, ids: Sequence[int], failures: Sequence[int | None], factors: list[Coalesce]
) -> list[AgreedRating]:
    given = models.AgreedRating.objects.filter(failure_mode__project=project)
    found = list(
        given.values_list("failure_mode", "agreed_at", "ended_at", "severity_only", *factors)
    )
    rows = {pk: row for row, pk in enumerate(ids)} if found else {}
    siblings = siblings_of(failures) if found else []
    return [
        AgreedRating(rows[pk], levels, agreed_at, ended_at, siblings[rows[pk]], severity_only)
        for pk, agreed_at, ended_at, severity_only, *levels in found
        if pk in rows
    ]


def _acceptances(stored: QuerySet[Any], ids: Sequence[int]) -> dict[int, Acceptance]:
    given = list(stored.values_list("pk", "failure_mode", "given_at", "followed_at", "given_for"))
    rows = {pk: row for row, pk in enumerate(ids)} if given else {}
    return {
        pk: Acceptance(rows[failure_mode], given_at or _UNDATED, followed_at, given_for)
        for pk, failure_mode, given_at, followed_at, given_for in given
    }


def _ratings(
    rows: QuerySet[Any],
    member_ids: Sequence[int],
    field: str,
    ids: Sequence[int],
    factors: list[Coalesce],
) -> tuple[Ints, Ints, Ints]:
    """For each rating: the place of its member, the place of what it rates, and its levels."""
    given = rows.filter(member__in=member_ids).values_list("member", field, *factors)
    cells = _table(given.iterator(_CHUNK), 2 + len(factors))
    columns, known = _locate(ids, cells[:, 1])
    members = _locate(member_ids, cells[:, 0])[0]
    return members[known], columns[known], cells[known, 2:].astype(np.int16)


def _fill_action_scores(
    actions: Actions,
    given: QuerySet[ActionRating],
    member_ids: Sequence[int],
    action_ids: Sequence[int],
    criteria: Sequence[str],
) -> None:
    # They come oldest round first, and of several for one cell numpy keeps the last.
    answers = given.values_list("member", "action", Cast("scores", TextField())).iterator(_CHUNK)
    # Sets of scores repeat a great deal, so each is parsed once.
    distinct: dict[str, int] = {}
    cells = _table(
        (
            (member, action, distinct.setdefault(text, len(distinct)))
            for member, action, text in answers
        ),
        3,
    )
    parsed = np.array(
        [[scores.get(key) for key in criteria] for scores in map(from_json, distinct)], dtype=float
    ).reshape(-1, len(criteria))
    columns, known = _locate(action_ids, cells[:, 1])
    members = _locate(member_ids, cells[:, 0])[0]
    actions.scores[members[known], columns[known]] = parsed[cells[known, 2]]


def _table(rows: Iterable[Sequence[int]], width: int) -> Ints:
    return np.fromiter(chain.from_iterable(rows), dtype=np.int64).reshape(-1, width)


def _columns(rows: QuerySet[Any], *fields: Any) -> list[tuple[Any, ...]]:
    return list(zip(*rows.values_list(*fields), strict=True)) or [()] * len(fields)


def _locate(ids: Sequence[int], wanted: Ints) -> tuple[Ints, Bools]:
    """Where each wanted id stands in `ids`, and whether it is there: a deleted row's is not."""
    if not ids:
        return np.zeros(len(wanted), dtype=np.intp), np.zeros(len(wanted), dtype=bool)
    known = np.array(ids)
    order = known.argsort()
    places = order[np.searchsorted(known, wanted, sorter=order).clip(max=len(ids) - 1)]
    return places, known[places] == wanted
