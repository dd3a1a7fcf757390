from collections.abc import Sequence
from typing import Any

from django.db import transaction
from rest_framework import serializers

from apps.accounts.models import User
from apps.actions import plan, rights, selectors, services
from apps.actions.hazards import Hazard
from apps.actions.models import Acceptance, Action
from apps.actions.models.groups import name_covered, once
from apps.actions.models.queries import raters_awaited
from apps.api.documents import ActionScoresSerializer, ResultRowSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, page_of, search_words, select
from apps.api.serializers import Id, Reply, Row, Score, Strict, ids
from apps.core import limits
from apps.projects.access import access_to, find
from apps.results.acceptances import lapsed_acceptances
from apps.results.wording import PRIORITY_LABELS

ACTION = f"{PROJECT}actions/<int:action_id>/"
RERATING_STATES = ["", *Action.Rerating.values]


class ActionSerializer(Row):
    rerating = serializers.ChoiceField(RERATING_STATES, read_only=True)
    is_overdue = serializers.BooleanField(read_only=True)
    covers = serializers.SerializerMethodField(
        help_text="Every failure mode that it covers. Each has a row of its own, to be rated again."
    )

    def get_covers(self, action: Action) -> list[int]:
        return [each.pk for each in action.covered] if action.group else [action.failure_mode_id]

    class Meta:
        model = Action
        fields = [
            "id",
            "failure_mode",
            *rights.PLAN_FIELDS,
            *rights.PROGRESS_FIELDS,
            "rerating",
            "is_overdue",
            "covers",
        ]
        read_only_fields = ["failure_mode"]


class NewActionSerializer(Row):
    class Meta:
        model = Action
        fields = ["failure_mode", *rights.PLAN_FIELDS, *rights.PROGRESS_FIELDS]


class CoverSerializer(Strict):
    failure_modes = ids(min_length=1, max_length=limits.FAILURE_MODES_PER_ACTION)


class CheckSerializer(Strict):
    note = serializers.CharField(allow_blank=True, max_length=limits.NAME_LENGTH, default="")


class ReratingSerializer(Reply):
    state = serializers.ChoiceField(RERATING_STATES, help_text="Empty: not asked.")
    awaited = ids(help_text="The members who have yet to answer.")


class AcceptanceSerializer(Row):
    has_expired = serializers.BooleanField(read_only=True)
    has_lapsed = serializers.BooleanField(
        read_only=True, help_text="The risk has become graver since."
    )
    score = Score(
        write_only=True,
        required=False,
        help_text="`today.score` as you read it. If it has changed since, the answer is 409.",
    )

    class Meta:
        model = Acceptance
        fields = [
            "id",
            "failure_mode",
            "reason",
            "accepted_by",
            "accepted_on",
            "until",
            "has_expired",
            "has_lapsed",
            "score",
        ]
        read_only_fields = ["accepted_on"]
        extra_kwargs = {"accepted_by": {"required": False, "help_text": "By default your name."}}


class RiskTodaySerializer(Reply):
    score = Score(allow_null=True)
    band = serializers.CharField(allow_null=True)
    priority = serializers.ChoiceField(list(PRIORITY_LABELS))


class PlanRowSerializer(Reply):
    failure_mode = Id(source="failure_mode.pk")
    result = ResultRowSerializer(allow_null=True, help_text="Null while rating is blind.")
    today = RiskTodaySerializer(
        allow_null=True, help_text="Null while blind. `result.today` has more."
    )
    after = ActionScoresSerializer(allow_null=True, help_text="The action whose ratings stand.")
    actions = serializers.SerializerMethodField()
    acceptance = Id(source="acceptance.pk", allow_null=True, help_text="The one in force.")
    needs_decision = serializers.BooleanField()
    needs_review = serializers.BooleanField(help_text="Nobody has rated it since an incident.")

    def get_actions(self, hazard: Hazard) -> list[int]:
        return [step.action.pk for step in hazard.steps]


class ActionQuery(ListQuery):
    failure_mode = Id(required=False)
    owner = Id(required=False)
    status = serializers.ChoiceField(Action.Status.values, required=False)
    control = serializers.ChoiceField(Action.Control.values, required=False)
    rerating = serializers.ChoiceField(Action.Rerating.values, required=False)
    overdue = serializers.BooleanField(required=False)
    once = serializers.BooleanField(
        required=False, help_text="One row for an action that covers several failure modes."
    )
    due_by = serializers.DateField(source="due_on__lte", required=False)
    search = search_words()
    ordering = ordering_by("id", "text", "start_on", "due_on", "done_on", "next_check_on")


class AcceptanceQuery(ListQuery):
    failure_mode = Id(required=False)
    ordering = ordering_by("id", "until")


class PlanQuery(ListQuery):
    show = serializers.ChoiceField(list(plan.ActionPlan([], None).counts), required=False)
    search = search_words()


@operation(query=ActionQuery, reply=ActionSerializer)
def list_actions(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the corrective actions."""
    actions = selectors.list_actions(user, project_id)
    if "overdue" in query:
        late = selectors.overdue_rows(actions)
        actions = late if query.pop("overdue") else actions.exclude(pk__in=late.values("pk"))
    if query.pop("once", False) and not query.keys() & {"failure_mode", "rerating"}:
        actions = once(actions)
    page = select(actions, query, searched=("text", "owner_name", "precaution", "notes"))
    name_covered(page.rows)
    return page


@operation(body=NewActionSerializer, reply=ActionSerializer, status=201)
def add_action(user: User, project_id: int, body: dict[str, Any]) -> Action:
    """Add a corrective action.

    Sending the very same action again gives back the first one.
    """
    with from_body("failure_mode"):
        return services.add_action(user, project_id, body.pop("failure_mode"), **body)


@operation(reply=ActionSerializer)
def get_action(user: User, project_id: int, action_id: int) -> Action:
    """Read an action."""
    return selectors.get_action(user, project_id, action_id)


@operation(body=ActionSerializer)
def update_action(user: User, project_id: int, action_id: int, body: dict[str, Any]) -> None:
    """Change an action, or report its progress.

    Its owner can report progress. Marking it done asks the team to rate again.
    """
    services.update_action(user, project_id, action_id, **body)


@operation()
def delete_action(user: User, project_id: int, action_id: int) -> None:
    """Delete an action that has no ratings or evidence, for every failure mode that it covers."""
    services.delete_action(user, project_id, action_id)


@operation(body=CoverSerializer, reply=ActionSerializer)
def cover(user: User, project_id: int, action_id: int, body: dict[str, Any]) -> Action:
    """Let an action cover more failure modes.

    They share its plan, progress and evidence. Each is rated again by itself.
    """
    return services.cover(user, project_id, action_id, body["failure_modes"])


@operation()
def take_off(user: User, project_id: int, action_id: int) -> None:
    """Take this row's failure mode off an action that covers several.

    If it was rated again, or the project is closed, the row stays as a dropped action.
    """
    services.take_off(user, project_id, action_id)


@operation(body=CheckSerializer, reply=ActionSerializer)
def record_check(user: User, project_id: int, action_id: int, body: dict[str, Any]) -> Action:
    """Record that the measure was checked today."""
    return services.record_check(user, project_id, action_id, **body)


@operation(reply=ReratingSerializer)
def get_rerating(user: User, project_id: int, action_id: int) -> dict[str, Any]:
    """See how far the team is with rating again after an action."""
    return _rerating(selectors.get_action(user, project_id, action_id))


@operation(reply=ReratingSerializer)
def open_rerating(user: User, project_id: int, action_id: int) -> dict[str, Any]:
    """Ask the team to rate once more after an action that is done."""
    return _rerating(services.open_rerating(user, project_id, action_id))


@operation(reply=ReratingSerializer)
def reveal_rerating(user: User, project_id: int, action_id: int) -> dict[str, Any]:
    """Reveal the ratings after an action without waiting for the rest of the team."""
    return _rerating(services.reveal_rerating(user, project_id, action_id))


@operation(query=PlanQuery, reply=PlanRowSerializer)
def list_action_plan(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the failure modes in the order of work, with what is left of each risk.

    While rating is blind it is in the worksheet's order, and holds no score.
    """
    hazards = plan.get_plan(user, project_id).showing(query.get("show", ""))
    if words := query.get("search"):
        hazards = [hazard for hazard in hazards if hazard.mentions(words)]
    return page_of(hazards, query)


@operation(query=AcceptanceQuery, reply=AcceptanceSerializer)
def list_acceptances(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the risks that were accepted."""
    page = select(selectors.list_acceptances(user, project_id), query)
    _mark_lapsed(user, project_id, page.rows)
    return page


@operation(body=AcceptanceSerializer, reply=AcceptanceSerializer, status=201)
def accept_risk(user: User, project_id: int, body: dict[str, Any]) -> Acceptance:
    """Accept a risk until a date.

    For facilitators and approvers.
    """
    failure_mode_id, score = body.pop("failure_mode"), body.pop("score", None)
    with from_body("failure_mode"), transaction.atomic():
        if score is not None:
            plan.require_score(access_to(user, project_id, lock=True), failure_mode_id, score)
        acceptance = services.accept_risk(user, project_id, failure_mode_id, **body)
    return _mark_lapsed(user, project_id, [acceptance])[0]


@operation(reply=AcceptanceSerializer)
def get_acceptance(user: User, project_id: int, acceptance_id: int) -> Acceptance:
    """Read an acceptance."""
    acceptance = find(selectors.list_acceptances(user, project_id), acceptance_id)
    return _mark_lapsed(user, project_id, [acceptance])[0]


@operation()
def withdraw_acceptance(user: User, project_id: int, acceptance_id: int) -> None:
    """Withdraw an acceptance."""
    services.withdraw_acceptance(user, project_id, acceptance_id)


def _mark_lapsed(user: User, project_id: int, acceptances: Sequence[Any]) -> Sequence[Acceptance]:
    lapsed = lapsed_acceptances(access_to(user, project_id).project)
    for each in acceptances:
        each.has_lapsed = each.pk in lapsed
    return acceptances


def _rerating(action: Action) -> dict[str, Any]:
    is_open = action.rerating == Action.Rerating.OPEN
    awaited = raters_awaited(action).values_list("pk", flat=True) if is_open else []
    return {"state": action.rerating, "awaited": awaited}


urlpatterns = [
    route(f"{PROJECT}actions/", "actions", get=list_actions, post=add_action),
    route(ACTION, "action", get=get_action, patch=update_action, delete=delete_action),
    route(f"{ACTION}cover/", "cover", post=cover),
    route(f"{ACTION}take-off/", "take_off", post=take_off),
    route(f"{ACTION}check/", "record_check", post=record_check),
    route(f"{ACTION}rerating/", "rerating", get=get_rerating),
    route(f"{ACTION}rerating/open/", "open_rerating", post=open_rerating),
    route(f"{ACTION}rerating/reveal/", "reveal_rerating", post=reveal_rerating),
    route(f"{PROJECT}action-plan/", "action_plan", get=list_action_plan),
    route(f"{PROJECT}acceptances/", "acceptances", get=list_acceptances, post=accept_risk),
    route(
        f"{PROJECT}acceptances/<int:acceptance_id>/",
        "acceptance",
        get=get_acceptance,
        delete=withdraw_acceptance,
    ),
]
