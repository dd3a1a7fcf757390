from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.serializers import Id, Query, Row, Strict
from apps.core import limits
from apps.core.errors import Invalid, NotFound
from apps.core.models import Job
from apps.core.web import download
from apps.projects.models import Chapter
from apps.reports import choices, selectors, services
from apps.reports.models import Report
from apps.reports.orders import CONTENT_TYPES, File, Order

REPORT = f"{PROJECT}reports/<int:report_id>/"


class ReportOrderSerializer(Strict):
    kind = serializers.ChoiceField(
        Report.Kind.values, default=Report.Kind.PDF.value, help_text="`forms`: blank rating forms."
    )
    document = serializers.ChoiceField(
        Report.Document.values,
        default=Report.Document.REPORT.value,
        help_text="The others need a structure, and `control_plan` a process FMEA.",
    )
    revision = serializers.IntegerField(
        min_value=1, required=False, help_text="An approved one. By default a draft."
    )
    photos = serializers.BooleanField(default=False)
    as_chosen = serializers.BooleanField(
        default=False, help_text="Leave out what the project's choice does, as its pages do."
    )
    member = Id(source="member_id", required=False, help_text="Whose form. By default everyone's.")


class ReportOrderQuery(Query, ReportOrderSerializer):
    pass


class ReportSerializer(Row):
    member = Id(source="member_id", allow_null=True)
    status = serializers.ChoiceField(Job.Status.values, source="job.status")
    progress = serializers.FloatField(source="job.progress", help_text="From 0 to 1.")
    error = serializers.CharField(source="job.reason")

    class Meta:
        model = Report
        fields = [
            "id",
            "kind",
            "document",
            "revision",
            "photos",
            "as_chosen",
            "member",
            "language",
            "status",
            "progress",
            "error",
            "filename",
            "created_at",
        ]


class ReportChoiceSerializer(Strict):
    chapters_left_out = serializers.ListField(
        child=serializers.ChoiceField(Chapter.values), required=False, max_length=len(Chapter)
    )
    departments_left_out = serializers.ListField(
        child=serializers.CharField(allow_blank=True, trim_whitespace=False),
        required=False,
        max_length=limits.FAILURE_MODES,
        help_text="Each is the `item` of some failure modes; the empty text is those with none.",
    )


@operation(reply=ReportChoiceSerializer)
def get_report_choice(user: User, project_id: int) -> choices.Choice:
    """Read what a report with `as_chosen` leaves out."""
    return choices.get_choice(user, project_id)


@operation(body=ReportChoiceSerializer)
def update_report_choice(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Choose what the report leaves out, also in a closed project."""
    choices.choose(user, project_id, **body)


@operation(query=ReportOrderQuery, files=tuple(CONTENT_TYPES.values()))
def write_report_now(user: User, project_id: int, query: dict[str, Any]) -> HttpResponse:
    """Download a small project's report at once.

    A large project answers 409 with the code `needs_job`: start a report instead.
    """
    return _attachment(selectors.write_now(user, project_id, Order(**query)))


@operation(query=ListQuery, reply=ReportSerializer)
def list_reports(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the reports that you last asked for."""
    return select(selectors.list_reports(user, project_id), query)


@operation(body=ReportOrderSerializer, reply=ReportSerializer, status=202)
def start_report(user: User, project_id: int, body: dict[str, Any]) -> Report:
    """Have a report written, in the language of `Accept-Language`."""
    try:
        return services.start_report(user, project_id, Order(**body))
    except NotFound as refusal:
        raise Invalid(refusal.message, place=refusal.place or "revision") from refusal


@operation(reply=ReportSerializer)
def get_report(user: User, project_id: int, report_id: int) -> Report:
    """Read a report's progress."""
    return selectors.get_report(user, project_id, report_id)


@operation(files=tuple(CONTENT_TYPES.values()))
def get_report_file(user: User, project_id: int, report_id: int) -> HttpResponse:
    """Download a report that is done."""
    return _attachment(selectors.get_file(user, project_id, report_id))


@operation()
def cancel_report(user: User, project_id: int, report_id: int) -> None:
    """Cancel a report."""
    services.cancel_report(user, project_id, report_id)


def _attachment(file: File) -> HttpResponse:
    return download(file.content, file.name, file.content_type)


urlpatterns = [
    route(f"{PROJECT}reports/", "reports", get=list_reports, post=start_report),
    route(f"{PROJECT}reports/now/", "report_now", get=write_report_now),
    route(
        f"{PROJECT}reports/choice/",
        "report_choice",
        get=get_report_choice,
        patch=update_report_choice,
    ),
    route(REPORT, "report", get=get_report),
    route(f"{REPORT}file/", "report_file", get=get_report_file),
    route(f"{REPORT}cancel/", "cancel_report", post=cancel_report),
]
