from apps.core import jobs
from apps.projects.editing import Edit

REMIND = "remind"


def request_reminders(edit: Edit) -> None:
    """Have the team's inboxes follow this edit at once. apps.reminders does the job."""
    jobs.enqueue(REMIND, project_id=edit.project.pk, key=f"{REMIND}:{edit.project.pk}")
