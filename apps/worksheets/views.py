from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.collector import collector_paused
from apps.core.errors import Invalid
from apps.core.uploads import takes_study_files
from apps.core.web import download, form_page, posted, refusals_on
from apps.exchange.selectors import access_to_export
from apps.exchange.studyfile.parser import parse_study
from apps.projects.access import Right, access_to
from apps.projects.services.projects import require_account
from apps.worksheets import selectors, services
from apps.worksheets.forms import ChoicesForm, UploadForm
from apps.worksheets.grid.files import is_study_file
from apps.worksheets.merging.plan import parse_settlement
from apps.worksheets.models import Upload
from apps.worksheets.presenting import present
from apps.worksheets.reading.choices import Choices, parse_choices

ENTRIES_A_PAGE = 200


@takes_study_files
@form_page
def upload(request: HttpRequest, project_id: int | None = None) -> HttpResponse:
    context = _frame(request, project_id)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with refusals_on(form):
            kept = services.keep_upload(request.user, *form.content_and_name(), project_id)
            return redirect("worksheets:preview", kept.pk)
    status = 400 if form.errors else 200
    context |= {"form": form, "other_templates": selectors.models_with_own_template()}
    return render(request, "worksheets/upload.html", context, status=status)


@form_page
@collector_paused()
def preview(request: HttpRequest, upload_id: int) -> HttpResponse:
    kept = selectors.upload_of(request.user, upload_id)
    if kept.is_imported:
        return redirect("workspace:project", kept.project_id)
    request.vocabulary.follows_project = True  # type: ignore[attr-defined]
    context = _frame(request, kept.project_id)
    current = parse_choices(kept.choices)
    form = ChoicesForm(posted(request), current)
    if form.is_valid():
        with refusals_on(form):
            return _submit(request, kept, form)
    try:
        context |= _preview(request, kept, form)
    except Invalid as refusal:
        context["refusal"] = refusal
    context |= {"upload": kept, "form": form, "name": request.POST.get("name", kept.name)}
    status = 400 if form.errors or "refusal" in context else 200
    return render(request, "worksheets/preview.html", context, status=status)


@require_safe
def export(request: HttpRequest, project_id: int, file_format: str = "xlsx") -> HttpResponse:
    content = request.GET.get("content", "full")
    if content not in ("full", "table"):  # a slip must not send more than was meant
        raise Invalid(_("This is not a valid choice."), place="content")
    table_only = content == "table"
    return download(
        *selectors.export_worksheet(request.user, project_id, file_format, table_only=table_only)
    )


@require_safe
def export_options(request: HttpRequest, project_id: int) -> HttpResponse:
    context = access_to_export(request.user, project_id).context
    return render(request, "worksheets/export.html", context)


@require_safe
def template(request: HttpRequest, file_format: str = "xlsx") -> HttpResponse:
    risk_model = request.GET.get("risk_model", "hybrid")
    return download(*selectors.blank_template(file_format, risk_model))


@require_safe
def project_template(request: HttpRequest, project_id: int, file_format: str) -> HttpResponse:
    return download(*selectors.project_template(request.user, project_id, file_format))


def _frame(request: HttpRequest, project_id: int | None) -> dict[str, Any]:
    if project_id is None:
        require_account(request.user)
        return {"frame": "base.html"}
    access = access_to(request.user, project_id, Right.FACILITATE)
    return access.context | {"frame": "project_base.html"}


def _submit(request: HttpRequest, kept: Upload, form: ChoicesForm) -> HttpResponse:
    choices = Choices() if "reset" in request.POST else form.choices()
    if "without_ratings" in request.POST:
        choices = choices.model_copy(update={"unrated": True})
    if "import" not in request.POST or choices != form.current:
        # Nothing is imported in a way that has not been shown.
        services.choose(request.user, kept.pk, choices, name=request.POST.get("name"))
        if "import" in request.POST:
            messages.info(request, _("The preview now shows your changes. Check it, then import."))
        return redirect("worksheets:preview", kept.pk)
    name, fingerprint = request.POST.get("name", ""), request.POST.get("fingerprint", "")
    project_id = services.import_upload(
        request.user,
        kept.pk,
        name=name,
        fingerprint=fingerprint,
        settle=parse_settlement(_settlement(request)),
    )
    messages.success(request, _("The import is complete."))
    if kept.project_id:
        return redirect("projects:worksheet", project_id)
    is_rated = access_to(request.user, project_id).project.stage in ("discussion", "closed")
    return redirect("results:ranking" if is_rated else "workspace:project", project_id)


def _settlement(request: HttpRequest) -> dict[str, str]:
    sent = {name: str(side) for name, side in request.POST.items() if side}
    return {name.removeprefix("clash-"): sent[name] for name in sent if name.startswith("clash-")}


def _preview(request: HttpRequest, kept: Upload, form: ChoicesForm) -> dict[str, Any]:
    data = bytes(kept.content)
    if not kept.project_id and is_study_file(data, kept.filename):
        return {"study": parse_study(data)}
    found = services.preview_upload(request.user, kept.pk)
    form.show_guesses(found.reading)
    context = present(found, form.current)
    chosen = _settlement(request)
    clashes = found.plan.clashes if found.plan else []
    context["clashes"] = [(clash, chosen.get(clash.id)) for clash in clashes]
    for name in ("notes", "differences"):
        context[name] = Paginator(context[name], ENTRIES_A_PAGE).get_page(request.GET.get(name))
    return context
