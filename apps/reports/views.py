from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.approvals.selectors import revisions_of
from apps.core.figures import listed
from apps.core.web import download, form_page, posted, refusals_on
from apps.projects.access import Access, Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Chapter, Project, department_name
from apps.projects.roles import is_signed_by_roles, missing_roles_warning
from apps.reports import choices, selectors, services
from apps.reports.forms import ReportChoiceForm, order_from
from apps.reports.orders import File, is_large
from apps.reports.structured.documents import documents_of


@require_safe
def index(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project = access.project
    approved = list(revisions_of(project).exclude(approved_at=None).reverse())
    asked = [each for each in approved if str(each.number) == request.GET.get("revision")]
    context = (
        _requested(access)
        | _chosen(project)
        | {
            "approved": approved,
            "chosen": next(iter(asked or (approved if project.is_closed else [])), None),
            "raters": project.members.filter(rates=True),
            "is_empty": not project.failure_modes.exists(),
            "is_large": is_large(project),
            "documents": documents_of(project),
        }
    )
    return render(request, "reports/index.html", context)


@form_page
@project_form
def choice(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    form = ReportChoiceForm(posted(request), access.project)
    if form.is_valid():
        with refusals_on(form):
            changes = {name: form.cleaned_data[name] for name in form.changed_data}
            choices.choose(request.user, project_id, **changes)
            messages.success(request, _("Saved."))
            return redirect("reports:index", project_id)
    return render(request, "reports/choice.html", access.context | {"form": form})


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


def _chosen(project: Project) -> dict[str, object]:
    kept = choices.choice_of(project)
    chapters = [each for each in Chapter if each not in kept.chapters_left_out]
    left_out = list(map(department_name, choices.alphabetical(kept.departments_left_out)))
    is_signed = Chapter.SIGNATURES in chapters and is_signed_by_roles(project.kind, project)
    return {
        "chapters": [chapter.title_under(project.worded_model) for chapter in chapters],
        "departments_left_out": left_out and listed(left_out),
        "missing_roles": is_signed and missing_roles_warning(project),
    }


def _requested(access: Access) -> dict[str, object]:
    reports = list(selectors.reports_of(access))
    under_way = any(not report.job.is_finished for report in reports)
    return access.context | {"reports": reports, "under_way": under_way}


def _attachment(file: File) -> HttpResponse:
    return download(file.content, file.name, file.content_type)
