from datetime import timedelta

from django.core.management import call_command

from apps.core import jobs
from apps.core.jobs.queue import forget_old_jobs
from apps.core.repeats import forget_old_receipts


@jobs.periodic("housekeeping", every=timedelta(days=1))
def housekeeping(run: jobs.Run) -> None:
    forget_old_jobs()
    forget_old_receipts()
    call_command("clearsessions")
