from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.serializers import Id, Reply
from apps.approvals import history
from apps.core.models import Change
from apps.projects.access import access_to


class DifferenceSerializer(Reply):
    """In the reader's language. An empty side means that there was, or is, no value."""

    name = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class HistoryEntrySerializer(Reply):
    id = Id(source="change.pk")
    at = serializers.DateTimeField(source="change.at")
    who = serializers.CharField()
    verb = serializers.ChoiceField(Change.Verb.values, source="change.verb")
    subject = serializers.SerializerMethodField(help_text="The kind of record, such as `rating`.")
    subject_id = Id(source="change.subject_id", allow_null=True)
    failure_mode = Id(source="change.failure_mode_id", allow_null=True)
    action = Id(source="change.action_id", allow_null=True)
    what = serializers.CharField()
    title = serializers.CharField(source="label")
    rater = serializers.CharField(help_text="Whose answer it is, if it is one.")
    differences = DifferenceSerializer(many=True)

    def get_subject(self, entry: history.Entry) -> str:
        return entry.change.subject.partition(".")[2]


class HistoryQuery(ListQuery):
    topic = serializers.ChoiceField(list(history.TOPICS), required=False)
    failure_mode = Id(source="failure_mode_id", required=False)
    action = Id(source="action_id", required=False)
    verb = serializers.ChoiceField(Change.Verb.values, required=False)
    after = Id(source="pk__gt", required=False, help_text="Only entries newer than this id.")


@operation(query=HistoryQuery, reply=HistoryEntrySerializer)
def list_history(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List who changed what, newest first.

    Other people's ratings are left out while they are blind, and always in an anonymous project.
    """
    changes = history.list_changes(user, project_id, topic=query.pop("topic", ""))
    page = select(changes, query)
    return page.showing(history.describe(access_to(user, project_id).project, page.rows))


urlpatterns = [route(f"{PROJECT}history/", "history", get=list_history)]
