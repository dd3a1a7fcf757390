from datetime import timedelta

from django.utils.translation import gettext_noop

from apps.actions.tallies import recount
from apps.core import jobs
from apps.core.mail import as_job_error
from apps.core.models import Job
from apps.incidents.reminding import REMIND_REVIEWERS
from apps.projects.models import Project
from apps.projects.reminding import REMIND
from apps.reminders.digest import send_digests
from apps.reminders.reviews import refresh_review_reminders
from apps.reminders.services import refresh_reminders


@jobs.periodic("reminders", every=timedelta(minutes=5))
def remind(run: jobs.Run) -> None:
    refresh_reminders()
    recount(Project.objects.all())  # so that no reader has to
    if faults := send_digests():
        general = gettext_noop("The mail server did not take every digest.")
        run.end(Job.Status.FAILED, error=as_job_error(faults, general))


@jobs.handler(REMIND_REVIEWERS, lane=Job.Lane.SLOW)
def remind_reviewers(run: jobs.Run) -> None:
    refresh_review_reminders()


@jobs.handler(REMIND, lane=Job.Lane.SLOW)
def remind_team(run: jobs.Run) -> None:
    refresh_reminders(project_id=run.job.project_id)
