from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.documents import ResultRowSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, page_of, search_words, select
from apps.api.serializers import Id, Reply, Row
from apps.projects.access import find
from apps.projects.models import Comment
from apps.rating.discussion import selectors, services
from apps.rating.discussion.convergence import Trend, compare_rounds


class CommentSerializer(Row):
    class Meta:
        model = Comment
        fields = ["id", "failure_mode", "text", "author", "author_name", "created_at"]
        read_only_fields = ["author", "author_name"]


class MovementSerializer(Reply):
    round = serializers.IntegerField()
    failure_mode = Id()
    trend = serializers.ChoiceField([trend.value for trend in Trend], source="movement.trend")
    spread_before = serializers.FloatField(
        source="movement.total_before",
        help_text="The highest value given less the lowest, summed over the factors.",
    )
    spread_after = serializers.FloatField(source="movement.total_after")
    was_disputed = serializers.BooleanField(source="movement.was_disputed")
    is_disputed = serializers.BooleanField(source="movement.is_disputed")


class AgendaQuery(ListQuery):
    all = serializers.BooleanField(default=False, help_text="List the undisputed ones too.")


class MovementQuery(ListQuery):
    failure_mode = Id(required=False)


class CommentQuery(ListQuery):
    failure_mode = Id(required=False)
    author = Id(required=False)
    search = search_words()
    ordering = ordering_by("id", "created_at")


@operation(query=AgendaQuery, reply=ResultRowSerializer)
def list_agenda(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List what the team should talk about: the flagged and overlooked, then the disputed."""
    rows = selectors.get_agenda(user, project_id).failure_modes
    return page_of([row for row in rows if query["all"] or selectors.needs_discussion(row)], query)


@operation(query=MovementQuery, reply=MovementSerializer)
def list_convergence(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """See whether opinions came closer on each failure mode that was rated again."""
    rows = [
        {"round": change.number, "failure_mode": pk, "movement": movement}
        for change in compare_rounds(user, project_id, query.get("failure_mode"))
        for pk, movement in change.movements.items()
    ]
    return page_of(rows, query)


@operation(query=CommentQuery, reply=CommentSerializer)
def list_comments(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the comments.

    They may quote ratings, so there are none to read or write while rating is blind.
    """
    return select(selectors.list_comments(user, project_id), query, searched=("text",))


@operation(body=CommentSerializer, reply=CommentSerializer, status=201)
def add_comment(user: User, project_id: int, body: dict[str, Any]) -> Comment:
    """Comment on a failure mode."""
    with from_body("failure_mode"):
        return services.add_comment(user, project_id, body["failure_mode"], body["text"])


@operation(reply=CommentSerializer)
def get_comment(user: User, project_id: int, comment_id: int) -> Comment:
    """Read a comment."""
    return find(selectors.list_comments(user, project_id), comment_id)


@operation()
def delete_comment(user: User, project_id: int, comment_id: int) -> None:
    """Delete your own comment, or as a facilitator anyone's."""
    services.delete_comment(user, project_id, comment_id)


urlpatterns = [
    route(f"{PROJECT}agenda/", "agenda", get=list_agenda),
    route(f"{PROJECT}convergence/", "convergence", get=list_convergence),
    route(f"{PROJECT}comments/", "comments", get=list_comments, post=add_comment),
    route(
        f"{PROJECT}comments/<int:comment_id>/", "comment", get=get_comment, delete=delete_comment
    ),
]
