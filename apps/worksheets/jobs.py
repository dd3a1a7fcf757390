from datetime import timedelta

from django.utils import timezone

from apps.core import jobs
from apps.worksheets.limits import UPLOAD_HOURS
from apps.worksheets.models import Upload


@jobs.periodic("forget_uploads", every=timedelta(hours=1))
def forget_uploads(run: jobs.Run) -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - timedelta(hours=UPLOAD_HOURS)).delete()
