from datetime import timedelta

from apps.core import jobs
from apps.worksheets.services import forget_old_uploads


@jobs.periodic("forget_uploads", every=timedelta(hours=1))
def forget_uploads(run: jobs.Run) -> None:
    forget_old_uploads()
