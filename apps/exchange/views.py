from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.web import download, form_page, posted, refusals_on
from apps.exchange.forms import CopyForm
from apps.exchange.selectors import export_file
from apps.exchange.services import copy_project
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form


@require_safe
def export(request: HttpRequest, project_id: int) -> HttpResponse:
    return download(*export_file(request.user, project_id), "application/json")


@form_page
@project_form
def copy(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = CopyForm(access.project, posted(request))
    if form.is_valid():
        with refusals_on(form):
            project = copy_project(request.user, project_id, **form.cleaned_data)
            messages.success(request, _("This is the copy. The original is unchanged."))
            return redirect(project)
    context = access.context | {"form": form}
    return render(request, "exchange/copy.html", context, status=400 if form.errors else 200)
