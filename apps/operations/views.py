from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core import disk
from apps.core.errors import Forbidden
from apps.core.models import Job
from apps.operations import status


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    try:
        Job.objects.exists()
    except DatabaseError as error:
        fault = "the disk is full" if disk.is_cause_of(error) else "the database does not answer"
        return JsonResponse({"status": fault}, status=503)
    # A load balancer asks with ?reads, so that it goes on sending people to what they can read.
    if "reads" not in request.GET and (disk.database_is_full() or disk.temporary_folder_is_full()):
        return JsonResponse({"status": "the disk is full"}, status=503)
    return JsonResponse({"status": "ok"})


@require_safe
def status_page(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise Forbidden(_("Only an administrator can see the server's status."))
    workers = status.workers()
    context = {
        "database_is_full": disk.database_is_full(),
        "temporary_folder_is_full": disk.temporary_folder_is_full(),
        "broker_is_down": workers is None,
        "lanes": status.lanes(workers or {}),
        "failed_jobs": status.failed_jobs(),
        "database": connection.display_name,
        "uses_celery": bool(settings.CELERY_BROKER_URL),
        "sends_mail": settings.MAIL_ENABLED,
    }
    return render(request, "operations/status.html", context)
