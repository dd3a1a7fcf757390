from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.actions.work import Group, actions_to_follow
from apps.api.endpoints import route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of, select
from apps.api.routes.actions import ActionSerializer
from apps.api.serializers import Id, Reply, Row, Strict, texts
from apps.approvals.selectors import awaiting_signature
from apps.core import disk
from apps.library import knowledge
from apps.library.models import Attempt
from apps.rating.selectors import waiting_for
from apps.reminders import selectors as reminders
from apps.reminders.models import Reminder
from apps.reminders.services import mark_read, refresh_reminders

TASKS = ["rate", "rate_again", "approve", *(group.value for group in Group)]


class AccountSerializer(Row):
    email = serializers.CharField()

    class Meta:
        model = User
        fields = ["username", "name", "email", "language"]


class TaskSerializer(Reply):
    kind = serializers.ChoiceField(TASKS)
    project = Id(source="project.pk")
    project_name = serializers.CharField(source="project.name")
    left = serializers.IntegerField(allow_null=True, help_text="How many are still to be rated.")
    action = ActionSerializer(allow_null=True)


class ReminderSerializer(Row):
    kind = serializers.SerializerMethodField()
    text = serializers.CharField(source="__str__")
    workplace = Id(
        source="incident.workplace_id",
        allow_null=True,
        help_text="With `incident`, in place of `project`, for a report that awaits its review.",
    )

    class Meta:
        model = Reminder
        fields = ["id", "kind", "text", "day", "project", "failure_mode", "action", "is_read"]
        fields += ["workplace", "incident"]

    def get_kind(self, reminder: Reminder) -> str:
        return Reminder.Kind(reminder.kind).name.lower()


class ReadUpToSerializer(Strict):
    up_to = Id(help_text="The highest id that you have seen.")


class TestQuestionSerializer(Reply):
    text = serializers.CharField()
    answers = texts()


class TestPaperSerializer(Reply):
    attempt = Id()
    questions = TestQuestionSerializer(many=True)


class TestAnswersSerializer(Strict):
    attempt = Id()
    answers = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        max_length=knowledge.QUESTIONS_ASKED,
        help_text="For each question, the index of the chosen answer, from 0.",
    )


class TestResultSerializer(Reply):
    score = serializers.IntegerField(allow_null=True, help_text="Out of 100. Null: never taken.")
    passed = serializers.BooleanField()
    retake_from = serializers.DateTimeField(allow_null=True)


class TaskQuery(ListQuery):
    kind = serializers.ChoiceField(TASKS, required=False)


class ReminderQuery(ListQuery):
    project = Id(required=False)
    is_read = serializers.BooleanField(required=False)


@operation(reply=AccountSerializer)
def get_account(user: User) -> User:
    """Read whose token this is."""
    return user


@operation(query=TaskQuery, reply=TaskSerializer)
def list_my_work(user: User, query: dict[str, Any]) -> Page:
    """List what waits for you in all your projects, most pressing first."""
    tasks: list[dict[str, Any]] = [
        vars(one) | {"kind": "rate_again" if one.action else "rate"} for one in waiting_for(user)
    ]
    tasks += [{"kind": "approve", "project": project} for project in awaiting_signature(user)]
    tasks += [
        {"kind": group.value, "project": action.failure_mode.project, "action": action}
        for group, actions in actions_to_follow(user).items()
        for action in actions
    ]
    return page_of([task for task in tasks if query.get("kind") in (None, task["kind"])], query)


@operation(query=ReminderQuery, reply=ReminderSerializer)
def list_reminders(user: User, query: dict[str, Any]) -> Page:
    """List your reminders, most pressing first."""
    with disk.refreshing():
        refresh_reminders(user)
    return select(reminders.list_reminders(user), query)


@operation(body=ReadUpToSerializer)
def mark_reminders_read(user: User, body: dict[str, Any]) -> None:
    """Mark your reminders as read."""
    mark_read(user, body["up_to"])


@operation(reply=TestResultSerializer)
def get_test_result(user: User) -> dict[str, Any]:
    """Read your latest result in the knowledge test."""
    return _result(user, knowledge.latest_result(user.pk))


@operation(reply=TestPaperSerializer)
def start_test(user: User) -> dict[str, Any]:
    """Start the knowledge test.

    Starting again gives the same paper.
    """
    attempt = knowledge.start(user)
    return {"attempt": attempt.pk, "questions": knowledge.questions_of(attempt)}


@operation(body=TestAnswersSerializer, reply=TestResultSerializer)
def finish_test(user: User, body: dict[str, Any]) -> dict[str, Any]:
    """Hand in the knowledge test."""
    return _result(user, knowledge.finish(user, body["attempt"], body["answers"]))


def _result(user: User, attempt: Attempt | None) -> dict[str, Any]:
    return {
        "score": attempt.score if attempt else None,
        "passed": attempt is not None and attempt.passed,
        "retake_from": knowledge.retake_from(user),
    }


urlpatterns = [
    route("me/", "account", get=get_account),
    route("me/work/", "my_work", get=list_my_work),
    route("me/reminders/", "reminders", get=list_reminders),
    route("me/reminders/mark-read/", "mark_reminders_read", post=mark_reminders_read),
    route("me/knowledge-test/", "test_result", get=get_test_result),
    route("me/knowledge-test/start/", "start_test", post=start_test),
    route("me/knowledge-test/finish/", "finish_test", post=finish_test),
]
