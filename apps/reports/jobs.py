from dataclasses import fields
from datetime import timedelta

from django.utils import timezone, translation

from apps.core import jobs
from apps.core.models import Job
from apps.reports.models import Report
from apps.reports.orders import Order, fulfil

WRITE_REPORT = "report"
KEPT_FOR = timedelta(days=7)


@jobs.handler(WRITE_REPORT, lane=Job.Lane.SLOW, time_limit=timedelta(minutes=30))
def write_report(run: jobs.Run) -> None:
    rows = Report.objects.filter(job=run.job)
    if report := rows.first():  # else its project or its owner has gone since
        order = Order(**{field.name: getattr(report, field.name) for field in fields(Order)})
        with translation.override(report.language):
            file = fulfil(report.project_id, order, run.report)
        with run.finishing():
            rows.update(filename=file.name, content=file.content)


@jobs.periodic("forget_reports", every=timedelta(days=1))
def forget_reports(run: jobs.Run) -> None:
    Report.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
