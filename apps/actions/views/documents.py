from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.actions import selectors, services
from apps.actions.pdfs import as_download
from apps.projects.locking import project_form


@require_safe
def document(
    request: HttpRequest, project_id: int, action_id: int, document_id: int
) -> HttpResponse:
    return as_download(selectors.get_document(request.user, project_id, action_id, document_id))


@require_POST
@project_form
def remove_document(
    request: HttpRequest, project_id: int, action_id: int, document_id: int
) -> HttpResponse:
    services.remove_document(request.user, project_id, action_id, document_id)
    messages.success(request, _("The PDF was removed."))
    return redirect("actions:action", project_id, action_id)
