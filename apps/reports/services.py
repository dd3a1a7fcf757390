"""Having a job write a report. None of this changes the project, so it leaves no history."""

from dataclasses import asdict

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.core import jobs
from apps.core.errors import Conflict
from apps.core.models import Job
from apps.projects.access import Actor, access_to
from apps.reports.jobs import WRITE_REPORT
from apps.reports.models import Report
from apps.reports.orders import Order, checked
from apps.reports.selectors import get_report, reports_of

MAX_UNDER_WAY = 3
KEPT = 5


def start_report(user: Actor, project_id: int, order: Order) -> Report:
    """In the language that is active. If the very same is under way, that one is returned."""
    with transaction.atomic():
        access = access_to(user, project_id, lock=True)
        asked = asdict(checked(access.project, order))
        asked["language"] = get_language() or settings.LANGUAGE_CODE
        under_way = reports_of(access).filter(job__status__in=Job.UNFINISHED)
        if same := under_way.filter(**asked).first():
            return same
        if under_way.count() >= MAX_UNDER_WAY:
            message = _("You have %(limit)d reports under way. Wait for one, or cancel it.")
            raise Conflict(message % {"limit": MAX_UNDER_WAY}, code="too_many_reports")
        ended = reports_of(access).exclude(job__status__in=Job.UNFINISHED)
        Report.objects.filter(pk__in=list(ended.values_list("pk", flat=True)[KEPT - 1 :])).delete()
        job = jobs.enqueue(WRITE_REPORT, project_id=project_id)
        return access.project.reports.create(requested_by=access.user, job=job, **asked)


def cancel_report(user: Actor, project_id: int, report_id: int) -> None:
    jobs.cancel(get_report(user, project_id, report_id).job_id)
