from datetime import timedelta

from axes.models import AccessAttempt
from django.core.management import call_command
from django.utils import timezone

from apps.core import jobs
from apps.core.jobs.queue import CLOCK_SLACK, forget_old_jobs
from apps.core.repeats import forget_old_receipts


@jobs.periodic("housekeeping", every=timedelta(days=1))
def housekeeping(run: jobs.Run) -> None:
    forget_old_jobs()
    forget_old_receipts()
    call_command("clearsessions")
    # Wrong passwords under a wrong date would lock their name until that date.
    AccessAttempt.objects.filter(attempt_time__gt=timezone.now() + CLOCK_SLACK).delete()
