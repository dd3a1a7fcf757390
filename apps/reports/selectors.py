"""Getting a report. Whoever may see a project may print it, but not while it is blind."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.projects.access import Access, Actor, access_to, find
from apps.reports.models import Report
from apps.reports.orders import File, Order, checked, fulfil, is_large


def write_now(user: Actor, project_id: int, order: Order) -> File:
    """For a small project. A large one is refused with the code `needs_job`."""
    project = access_to(user, project_id).project
    order = checked(project, order)
    if is_large(project):
        message = _("This project's reports take a while. Start one on the Reports page.")
        raise Conflict(message, code="needs_job")
    return fulfil(project_id, order)


def list_reports(user: Actor, project_id: int) -> QuerySet[Report]:
    """Those that this person asked for, newest first."""
    return reports_of(access_to(user, project_id))


def reports_of(access: Access) -> QuerySet[Report]:
    return access.project.reports.filter(requested_by=access.user)


def get_report(user: Actor, project_id: int, report_id: int) -> Report:
    return find(list_reports(user, project_id), report_id)


def get_file(user: Actor, project_id: int, report_id: int) -> File:
    access = access_to(user, project_id)
    report = find(reports_of(access), report_id)
    if report.kind != Report.Kind.FORMS:
        access.require_revealed()
    if not report.is_ready:
        raise Conflict(report.job.reason or _("This report is not ready."), code="not_ready")
    return File(report.filename, bytes(report.content))
