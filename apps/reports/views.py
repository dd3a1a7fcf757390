from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from apps.approvals.selectors import revisions_of
from apps.core.web import download
from apps.projects.access import Access, access_to
from apps.projects.locking import project_form
from apps.reports import selectors, services
from apps.reports.forms import order_from
from apps.reports.orders import File, is_large
from apps.reports.structured.documents import documents_of


@require_safe
def index(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project = access.project
    approved = list(revisions_of(project).exclude(approved_at=None).reverse())
    asked = [each for each in approved if str(each.number) == request.GET.get("revision")]
    context = _requested(access) | {
        "approved": approved,
        "chosen": next(iter(asked or (approved if project.is_closed else [])), None),
        "raters": project.members.filter(rates=True),
        "is_empty": not project.failure_modes.exists(),
        "is_large": is_large(project),
        "documents": documents_of(project),
    }
    return render(request, "reports/index.html", context)


@require_safe
def progress(request: HttpRequest, project_id: int) -> HttpResponse:
    context = _requested(access_to(request.user, project_id))
    return render(request, "reports/_requested.html", context)


@require_safe
def now(request: HttpRequest, project_id: int) -> HttpResponse:
    access_to(request.user, project_id)
    return _attachment(selectors.write_now(request.user, project_id, order_from(request.GET)))


@require_POST
@project_form
def start(request: HttpRequest, project_id: int) -> HttpResponse:
    access_to(request.user, project_id)
    services.start_report(request.user, project_id, order_from(request.POST))
    return redirect("reports:index", project_id)


@require_POST
@project_form
def cancel(request: HttpRequest, project_id: int, report_id: int) -> HttpResponse:
    services.cancel_report(request.user, project_id, report_id)
    return redirect("reports:index", project_id)


@require_safe
def file(request: HttpRequest, project_id: int, report_id: int) -> HttpResponse:
    return _attachment(selectors.get_file(request.user, project_id, report_id))


def _requested(access: Access) -> dict[str, object]:
    reports = list(selectors.reports_of(access))
    under_way = any(not report.job.is_finished for report in reports)
    return access.context | {"reports": reports, "under_way": under_way}


def _attachment(file: File) -> HttpResponse:
    return download(file.content, file.name, file.content_type)
