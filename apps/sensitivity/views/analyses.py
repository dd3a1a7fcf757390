from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.core.errors import NotFound
from apps.core.web import form_page, posted, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.results.comparison.pages import blind_page, page
from apps.scoring.sensitivity.reading import act_now_method
from apps.sensitivity import options, selectors, services
from apps.sensitivity.answers import answer_sentences
from apps.sensitivity.models import Analysis
from apps.sensitivity.views.common import present_ids, rerating_url
from apps.sensitivity.views.findings import details
from apps.sensitivity.wording import method_name, question, what_was_tried


@require_POST
@project_form
def start_all(request: HttpRequest, project_id: int) -> HttpResponse:
    services.start_all(request.user, project_id)
    return redirect("sensitivity:index", project_id)


@form_page
@project_form
def start(request: HttpRequest, project_id: int, kind: str) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    if kind not in options.FORMS:
        raise NotFound
    if access.project.is_blind:
        return blind_page(request, access)
    initial = options.defaults(access.project, kind)
    for earlier in selectors.analyses_of(access.project):
        if str(earlier.pk) == request.GET.get("like"):
            initial |= earlier.settings | {"seed": earlier.seed}
    form = options.FORMS[kind](access.project.worded_model, posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            return redirect(
                services.start_analysis(request.user, project_id, kind, form.cleaned_data)
            )
    chosen = Analysis.Kind(kind)
    context = {"form": form, "kind": chosen, "question": question(kind)}
    if chosen == Analysis.Kind.SCENARIOS:
        context["scenarios"] = options.scenarios_to_try(access.project)
    return page(
        request, access, "sensitivity/start.html", context, status=400 if form.is_bound else 200
    )


@require_safe
def analysis(request: HttpRequest, project_id: int, analysis_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    if access.project.is_blind:
        return blind_page(request, access)
    found = selectors.analysis_of(access.project, analysis_id)
    model, method = access.project.worded_model, found.settings["method"]
    context = {
        "analysis": found,
        "question": question(found.kind),
        "may_cancel": services.may_cancel(access, found),
        "method": method_name(model, method),
        "act_now_method": method_name(model, act_now_method(model.settings, method)),
        "tried": what_was_tried(found.kind, found.settings, found.seed),
    }
    if result := selectors.finding_of(access.project, found).result:
        present, tipped = present_ids(access), set(result["tipped"])
        in_doubt = [row for row in result["failure_modes"] if row["ref"] in tipped]
        context |= details(request, found.kind, result) | {
            "result": result,
            "answers": answer_sentences(found, result),
            "present": present,
            "tipped": tipped,
            "rerating_url": rerating_url(access, in_doubt, present),
        }
    return page(request, access, "sensitivity/analysis.html", context)


@require_safe
def progress(request: HttpRequest, project_id: int, analysis_id: int) -> HttpResponse:
    """The bar alone. Once there is nothing more to wait for, it has its page reloaded."""
    project = access_to(request.user, project_id).project
    if project.is_blind:
        return HttpResponseClientRefresh()
    found = selectors.analysis_of(project, analysis_id)
    if not found.is_under_way:
        return HttpResponseClientRefresh()
    return render(request, "sensitivity/_progress.html", {"analysis": found})


@require_POST
@project_form
def cancel(request: HttpRequest, project_id: int, analysis_id: int) -> HttpResponse:
    services.cancel_analysis(request.user, project_id, analysis_id)
    return redirect("sensitivity:index", project_id)
