from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.documents import ResultRowSerializer, ResultSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, page_of, search_words
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.api.serializers import Id, Reply, Strict, TypedJson, texts
from apps.results import listing, schema, selectors, services
from apps.results.comparison import ranks as comparison
from apps.results.working.trace import Trace, get_trace


class MethodComparisonSerializer(TypedJson):
    shape = comparison.MethodComparison


class NoticeSerializer(Strict):
    version = serializers.IntegerField(help_text="`crossings.version` of the result that you read.")


class TableSerializer(Reply):
    title = serializers.CharField()
    explanation = serializers.CharField()
    headers = texts()
    rows = serializers.ListField(child=texts())
    footer = texts()
    sums = texts(help_text="Arithmetic written out.")


class ActionWorkingSerializer(Reply):
    action = Id(source="action.pk")
    working = TableSerializer(many=True)
    blend = serializers.CharField()
    working_after = TableSerializer(many=True)
    blend_after = serializers.CharField()


class MethodWorkingSerializer(Reply):
    key = serializers.CharField()
    name = serializers.CharField()
    working = TableSerializer(many=True)


class WorkingSerializer(Reply):
    result = ResultRowSerializer(source="row")
    ratings = TableSerializer()
    risk = TableSerializer(many=True)
    second_opinion = TableSerializer(many=True, help_text="Empty unless it is overlooked.")
    blend = serializers.CharField()
    weights = TableSerializer(many=True)
    actions = ActionWorkingSerializer(many=True)
    team_values = TableSerializer(allow_null=True)
    methods = MethodWorkingSerializer(many=True)


class RankingQuery(ListQuery):
    show = serializers.ChoiceField(list(listing.FILTERS), required=False)
    band = serializers.CharField(required=False, help_text="The key of today's band.")
    item = serializers.CharField(required=False)
    search = search_words()
    ordering = ordering_by(*listing.SORTS)


@operation(reply=ResultSerializer)
def get_results(user: User, project_id: int) -> schema.StudyResult:
    """Read every score and rank, unrounded.

    `current` is false while a recalculation is pending. 409 while rating is blind.
    """
    return selectors.get_result(user, project_id)


@operation(query=RankingQuery, reply=ResultRowSerializer)
def list_ranking(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the failure modes in the order of work.

    Always up to date: it waits for a pending recalculation. Ordering by a method goes by its
    rank, most urgent first, `move` by the places gained through a light action, and `today` by
    the risk that is left.
    """
    rows = selectors.get_result(user, project_id, fresh=True)["failure_modes"]
    given = {name: query[name] for name in query.keys() & {"search", "item", "show", "band"}}
    chosen = listing.Query(**given, sort=query.get("ordering", listing.DEFAULT_SORT))
    return page_of(listing.select_rows(rows, chosen), query)


@operation(reply=WorkingSerializer)
def get_working(user: User, project_id: int, failure_mode_id: int) -> Trace:
    """Trace a failure mode's scores from the ratings, as tables for people to read."""
    return get_trace(user, project_id, failure_mode_id)


@operation(reply=MethodComparisonSerializer)
def compare_methods(user: User, project_id: int) -> comparison.MethodComparison:
    """Set the methods' ranks side by side, with their correlations."""
    return comparison.get_comparison(user, project_id)


@operation(body=NoticeSerializer)
def dismiss_notice(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Dismiss the notice that failure modes crossed a threshold because others changed."""
    services.dismiss_notice(user, project_id, body["version"])


urlpatterns = [
    route(f"{PROJECT}results/", "results", get=get_results),
    route(f"{PROJECT}results/dismiss-notice/", "dismiss_notice", post=dismiss_notice),
    route(f"{PROJECT}ranking/", "ranking", get=list_ranking),
    route(f"{FAILURE_MODE}working/", "working", get=get_working),
    route(f"{PROJECT}method-comparison/", "method_comparison", get=compare_methods),
]
