"""Everything that a failure mode's page shows, from one reading of the project."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.actions.models import Action
from apps.core.snapshots import consistent_read
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.models import FailureMode
from apps.results.document import in_order_of_work
from apps.results.loading import load_study
from apps.results.recalculation import describe_with_ids
from apps.results.schema import ActionResult, Document, FailureModeResult
from apps.results.wording import METHOD_NAMES, METHOD_SUMMARIES
from apps.results.working.alternatives import alternative_working
from apps.results.working.main_method import MainWorking
from apps.results.working.tables import Table
from apps.results.working.weights import weights_working
from apps.scoring.engine import Evaluation, evaluate


@dataclass(frozen=True)
class MethodTrace:
    name: StrOrPromise
    summary: StrOrPromise
    score: float | str
    rank: int | None
    working: Table


@dataclass(frozen=True)
class ActionTrace:
    action: Action
    scores: ActionResult
    working: Sequence[Table]
    blend: str
    working_after: Sequence[Table]
    blend_after: str


@dataclass(frozen=True)
class Trace:
    access: Access
    failure_mode: FailureMode
    document: Document
    row: FailureModeResult
    previous: FailureModeResult | None
    next: FailureModeResult | None
    ratings: Table
    risk: Sequence[Table]
    blend: str
    weights: Sequence[Table]
    actions: Sequence[ActionTrace]
    methods: Sequence[MethodTrace]


def get_trace(user: Actor, project_id: int, failure_mode_id: int) -> Trace:
    with consistent_read():
        access = access_to(user, project_id)
        failure_mode = find(access.project.failure_modes.all(), failure_mode_id)
        loaded = load_study(project_id)
        actions = failure_mode.actions.select_related("owner").in_bulk()
    project, index = access.project, loaded.failure_mode_ids.index(failure_mode_id)
    evaluation = evaluate(loaded.study)
    document = describe_with_ids(evaluation, loaded)
    row = document["failure_modes"][index]
    rpn1, rpn2, rpn3 = (row["scores"][key] for key in ("rpn1", "rpn2", "rpn3"))

    reader = (
        loaded.member_ids.index(access.member.pk) if access.member and access.can_rate else None
    )
    main = MainWorking(evaluation, loaded.labels.members, project.scale, project.anonymous, reader)
    order = [None, *in_order_of_work(document["failure_modes"]), None]
    place = next(place for place, other in enumerate(order) if other is row)

    def trace_action(scores: ActionResult) -> ActionTrace:
        column = loaded.action_ids.index(scores["id"])
        return ActionTrace(
            action=actions[scores["id"]],
            scores=scores,
            working=main.burden(column, project.action_criteria),
            blend=main.blend("RPN3", rpn1, scores["rpn2"], scores["rpn3"]),
            working_after=main.risk_after(column),
            blend_after=main.blend(
                _("RPN3 after"), scores["rpn1_after"], scores["rpn2"], scores["rpn3_after"]
            ),
        )

    return Trace(
        access=access,
        failure_mode=failure_mode,
        document=document,
        row=row,
        previous=order[place - 1],
        next=order[place + 1],
        ratings=main.ratings(_("Ratings"), loaded.study.ratings[:, index]),
        risk=main.risk(index),
        blend=main.blend("RPN3", rpn1, rpn2, rpn3),
        weights=weights_working(evaluation, loaded.labels, competence=access.can_facilitate),
        actions=[trace_action(scores) for scores in row["actions"]],
        methods=list(_methods(evaluation, row, index)),
    )


def _methods(evaluation: Evaluation, row: FailureModeResult, index: int) -> Iterator[MethodTrace]:
    for key, name in METHOD_NAMES.items():
        if working := alternative_working(evaluation, key, index):
            score, rank = row["scores"][key], row["ranks"][key]
            yield MethodTrace(name, METHOD_SUMMARIES[key], score, rank, working)
