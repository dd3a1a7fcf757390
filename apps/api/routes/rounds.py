from typing import Any

from django.db.models import Prefetch, QuerySet
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, select
from apps.api.serializers import Id, Reply, Row, Strict, ids
from apps.core import limits
from apps.core.errors import NotFound
from apps.projects.models import FailureMode, Round
from apps.rating import selectors, services

ROUND = f"{PROJECT}rounds/<int:round_number>/"


class RoundSerializer(Row):
    failure_modes = serializers.SerializerMethodField(help_text="Only if the scope is `chosen`.")

    class Meta:
        model = Round
        fields = ["number", "scope", "failure_modes", "is_open", "opened_at", "revealed_at"]

    def get_failure_modes(self, round_: Round) -> list[int]:
        return [row.pk for row in round_.chosen.all()]


class NewRoundSerializer(Strict):
    scope = serializers.ChoiceField(Round.Scope.values, default=Round.Scope.ALL.value)
    failure_modes = ids(
        default=list, max_length=limits.FAILURE_MODES, help_text="For the scope `chosen`."
    )


class MemberProgressSerializer(Reply):
    member = Id(source="member.pk")
    name = serializers.CharField(source="member.label")
    has_joined = serializers.BooleanField(help_text="Signed in in a browser. A token is not that.")
    has_left = serializers.BooleanField(
        help_text="Their access has ended, so nobody waits for them."
    )
    done = serializers.IntegerField()


class ProgressSerializer(Reply):
    round = serializers.IntegerField(source="round.number", allow_null=True)
    total = serializers.IntegerField(help_text="How many each member is asked to rate.")
    members = MemberProgressSerializer(many=True)


class RoundQuery(ListQuery):
    scope = serializers.ChoiceField(Round.Scope.values, required=False)
    is_open = serializers.BooleanField(required=False)
    ordering = ordering_by("number")


@operation(reply=RoundSerializer)
def start_rating(user: User, project_id: int) -> Round:
    """Leave set-up and open the first blind round.

    Safe to repeat: unlike opening a round, it can never undo a reveal.
    """
    return services.start_rating(user, project_id)


@operation(query=RoundQuery, reply=RoundSerializer)
def list_rounds(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the rounds of rating."""
    return select(_rounds(user, project_id), query)


@operation(body=NewRoundSerializer, reply=RoundSerializer, status=201)
def open_round(user: User, project_id: int, body: dict[str, Any]) -> Round:
    """Open a further blind round: of all failure modes, of chosen ones, or of the actions."""
    return services.open_round(user, project_id, body["scope"], body["failure_modes"])


@operation(reply=RoundSerializer)
def get_round(user: User, project_id: int, round_number: int) -> Round:
    """Read a round."""
    return _round(user, project_id, round_number)


@operation(reply=RoundSerializer)
def reveal_round(user: User, project_id: int, round_number: int) -> Round:
    """Close the open round and reveal its ratings."""
    _round(user, project_id, round_number)
    return services.reveal(user, project_id, round_number)


@operation(reply=ProgressSerializer)
def get_progress(user: User, project_id: int) -> selectors.Progress:
    """See who has rated how much.

    These are counts only, so they can be read while rating is blind.
    """
    return selectors.get_progress(user, project_id)


def _round(user: User, project_id: int, number: int) -> Round:
    if round_ := _rounds(user, project_id).filter(number=number).first():
        return round_
    raise NotFound


def _rounds(user: User, project_id: int) -> QuerySet[Round]:
    chosen = Prefetch("chosen", FailureMode.objects.only("pk"))
    return selectors.list_rounds(user, project_id).prefetch_related(chosen)


urlpatterns = [
    route(f"{PROJECT}start-rating/", "start_rating", post=start_rating),
    route(f"{PROJECT}rounds/", "rounds", get=list_rounds, post=open_round),
    route(ROUND, "round", get=get_round),
    route(f"{ROUND}reveal/", "reveal_round", post=reveal_round),
    route(f"{PROJECT}progress/", "progress", get=get_progress),
]
