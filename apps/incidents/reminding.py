from apps.core import jobs

REMIND_REVIEWERS = "remind_reviewers"


def request_review_reminders() -> None:
    """Have the reviewers' inboxes follow this change at once. apps.reminders does the job."""
    jobs.enqueue(REMIND_REVIEWERS, key=REMIND_REVIEWERS)
