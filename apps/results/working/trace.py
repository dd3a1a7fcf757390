"""Everything that a failure mode's page shows, from one reading of the project."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.actions.models import Acceptance, Action, ActionRating, AfterRating
from apps.actions.models.queries import within_their_dates
from apps.core.snapshots import consistent_read
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.models import FailureMode, FailureModePhoto, Rating
from apps.results.document import describe_rows
from apps.results.hybrid.working import HybridWorking
from apps.results.loading import load_study
from apps.results.methods import WORDINGS
from apps.results.schema import ActionResult, FailureModeResult
from apps.results.scored_action import ScoredAction
from apps.results.working.basic import Working
from apps.results.working.risk_models.action_priority import ActionPriorityWorking, second_opinion
from apps.results.working.risk_models.products import ProductWorking
from apps.results.working.tables import Table
from apps.results.working.weights import pooled_working, weights_working
from apps.scoring.engine import Evaluation, evaluate
from apps.scoring.inputs import Settings

_DESCRIBED_BY = (*FailureMode.DESCRIBING_FIELDS, "notes")
_WORKINGS: dict[str, type[Working]] = {
    "hybrid": HybridWorking,
    "action_priority": ActionPriorityWorking,
    "fine_kinney": ProductWorking,
    "matrix": ProductWorking,
}


@dataclass(frozen=True)
class MethodTrace:
    key: str
    name: StrOrPromise
    summary: StrOrPromise
    score: float | str | None
    rank: int | None
    working: Sequence[Table]


@dataclass(frozen=True)
class ActionTrace:
    action: Action
    scores: ActionResult
    working: Sequence[Table]
    blend: str
    working_after: Sequence[Table]
    blend_after: str

    @property
    def step(self) -> ScoredAction:
        return ScoredAction(self.action, self.scores)


@dataclass(frozen=True)
class Trace:
    access: Access
    failure_mode: FailureMode
    description: Sequence[tuple[StrOrPromise, str]]
    photos: Sequence[FailureModePhoto]
    acceptances: Sequence[Acceptance]
    settings: Settings
    row: FailureModeResult
    previous_id: int | None
    next_id: int | None
    """Its neighbours in the order of work."""
    ratings: Table
    risk: Sequence[Table]
    second_opinion: Sequence[Table]
    blend: str
    weights: Sequence[Table]
    actions: Sequence[ActionTrace]
    team_values: Table | None
    methods: Sequence[MethodTrace]


def get_trace(user: Actor, project_id: int, failure_mode_id: int) -> Trace:
    with consistent_read():
        access = access_to(user, project_id)
        failure_mode = find(access.project.failure_modes.all(), failure_mode_id)
        access.require_revealed()
        loaded = load_study(project_id)
        actions = list(failure_mode.actions.all())
        acceptances = list(within_their_dates(failure_mode.acceptances.all()))
        reader = _own_place(access, failure_mode, loaded.member_ids)
    project, index = access.project, loaded.failure_mode_ids.index(failure_mode_id)
    evaluation = evaluate(loaded.study)
    [row] = describe_rows(evaluation, loaded.labels, [index])
    lapsed = set(compress(loaded.acceptance_ids, evaluation.standings.lapses))
    model = project.worded_model
    main = _WORKINGS.get(model.key, Working)(
        evaluation, loaded.labels.members, model, project.anonymous, reader
    )
    previous_id, next_id = _neighbours(evaluation, loaded.failure_mode_ids, index)

    def trace_action(action: Action, scores: ActionResult) -> ActionTrace:
        column = loaded.action_ids.index(action.pk)
        return ActionTrace(
            action=action,
            scores=scores,
            working=main.burden(column, project.action_criteria),
            blend=main.order_with(row, scores),
            working_after=[*main.ratings_after(column), *main.risk_after(column)],
            blend_after=main.order_after(row, scores),
        )

    return Trace(
        access=access,
        failure_mode=failure_mode,
        description=[
            (FailureMode._meta.get_field(name).verbose_name, text)  # type: ignore[union-attr]
            for name in _DESCRIBED_BY
            if (text := getattr(failure_mode, name))
        ],
        photos=list(failure_mode.photos.all()),
        acceptances=[each for each in acceptances if each.pk not in lapsed],
        settings=loaded.study.settings,
        row=row,
        previous_id=previous_id,
        next_id=next_id,
        ratings=main.ratings(_("Ratings"), loaded.study.ratings[:, index]),
        risk=[*main.agreed(index), *main.agreed_severity(index), *main.risk(index)],
        second_opinion=second_opinion(row, model),
        blend=main.order(row),
        weights=weights_working(evaluation, loaded.labels, competence=access.can_facilitate),
        actions=[trace_action(*pair) for pair in zip(actions, row["actions"], strict=True)],
        team_values=main.team_values(index),
        methods=list(_methods(evaluation, row, index)),
    )


def _own_place(access: Access, failure_mode: FailureMode, member_ids: Sequence[int]) -> int | None:
    """Whoever takes over a seat must not learn which anonymous ratings came from it."""
    member = access.member
    if member is None or not member.rates:
        return None
    if member.seated_at:
        on_actions = {"member": member, "action__failure_mode": failure_mode}
        given: list[Rating | ActionRating | AfterRating] = [
            *failure_mode.ratings.filter(member=member),
            *ActionRating.objects.filter(**on_actions),
            *AfterRating.objects.filter(**on_actions),
        ]
        if not all(member.held_seat_at(rating.saved_at) for rating in given):
            return None
    return member_ids.index(member.pk)


def _neighbours(
    evaluation: Evaluation, ids: Sequence[int], index: int
) -> tuple[int | None, int | None]:
    order = [None, *(ids[row] for row in evaluation.risk.places.argsort().tolist()), None]
    place = order.index(ids[index])
    return order[place - 1], order[place + 1]


def _methods(evaluation: Evaluation, row: FailureModeResult, index: int) -> Iterator[MethodTrace]:
    model = evaluation.panel.model
    for key, words in WORDINGS.items():
        if words.working is None or key not in model.methods or key == model.score_key:
            continue
        score, rank = row["scores"][key], row["ranks"][key]
        if score is None:
            yield MethodTrace(key, words.name, words.why_no_score, score, rank, [])
        else:
            working = [words.working(evaluation, key, index), *pooled_working(evaluation, key)]
            yield MethodTrace(key, words.name, words.summary, score, rank, working)
