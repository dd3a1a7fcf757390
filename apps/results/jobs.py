from contextlib import suppress

from apps.core import jobs
from apps.core.errors import Blind, NotFound
from apps.projects.editing import RECALCULATE
from apps.results.recalculation import recalculate


@jobs.handler(RECALCULATE)
def recalculate_project(run: jobs.Run) -> None:
    # Since the job was queued a round may have opened, or the project may have gone.
    with suppress(Blind, NotFound):
        recalculate(run.job.project_id or 0)
