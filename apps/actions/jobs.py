from datetime import timedelta

from apps.actions.models import ActionDocument, Pdf
from apps.core import jobs
from apps.projects.jobs import erase_unless_frozen


@jobs.periodic("forget_pdfs", every=timedelta(days=1))
def forget_pdfs(run: jobs.Run) -> None:
    erase_unless_frozen(Pdf.objects.only("pk").exclude(pk__in=ActionDocument.objects.values("pdf")))
