from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from apps.core.web import form_page, posted, refusals_as_messages, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.anonymity import protected_raters
from apps.projects.competence import (
    TEST,
    asked_as_number,
    needs_facilitator,
    needs_retraining,
    recorded_test_score,
)
from apps.projects.forms.team import CompetenceForm, ExpertForm
from apps.projects.locking import project_form
from apps.projects.selectors import team as selectors
from apps.projects.selectors.library import experts_on_offer
from apps.projects.services import competence as services
from apps.projects.services import reuse

RETRAINING = gettext_lazy(
    "A test score under 50 does not count. It calls for more training, then another try."
)


@form_page
@project_form
def competence(request: HttpRequest, project_id: int, member_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project = access.project
    member = selectors.self_or_facilitated(access, member_id)
    is_own = member == access.member
    test_score = recorded_test_score(project, member)
    form = CompetenceForm(posted(request), project, member, is_own=is_own, test_score=test_score)
    is_late = needs_facilitator(project) and not project.is_closed
    is_locked = project.is_closed or (is_late and not access.can_facilitate)
    back = urlencode({"next": request.path})
    test_url = f"{reverse('library:knowledge_test')}?{back}"
    if form.is_valid():
        with refusals_on(form):
            member = services.answer_competence(request.user, project_id, member_id, form.answers)
            if is_own and "remember" in request.POST:
                reuse.remember_competence(request.user, project_id)
            if "take_test" in request.POST:
                return redirect(test_url)
            messages.success(request, _("Answers saved."))
            if needs_retraining(member):
                messages.warning(request, RETRAINING)
            if access.can_facilitate:
                return redirect("projects:team", project_id)
            return redirect(project)
    is_new_score = test_score not in (None, member.competence_answers.get(TEST))
    context = {
        "form": form,
        "unsaved_score": is_new_score and not project.is_closed,
        "is_late": is_late,
        "is_locked": is_locked,
        "has_fixed_weight": member.pk in protected_raters(project),
        "test_url": test_url,
        "test_score": test_score,
        "member": member,
        "is_own": is_own,
        "offers_test": is_own and TEST in asked_as_number(project),
        "retraining": RETRAINING if needs_retraining(member) else "",
        "scores": [(c.name, member.competence.get(c.key)) for c in project.competence_criteria],
    }
    return render(request, "projects/competence.html", access.context | context)


@form_page
@project_form
def experts(request: HttpRequest, project_id: int) -> HttpResponse:
    team = selectors.team(request.user, project_id)
    if request.method == "POST":
        team.access.require(Right.FACILITATE)
    project = team.access.project
    form = ExpertForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            expert = services.add_expert(request.user, project_id, form.cleaned_data["name"])
            return redirect("projects:compare_for", project_id, "competence", expert.pk)
    context = {
        "team": team,
        "form": form,
        "weights": [(c.name, team.criterion_weights[c.key]) for c in project.competence_criteria],
        "on_offer": [name for name, _answers in experts_on_offer(project)],
    }
    return render(request, "projects/experts.html", team.access.context | context)


@require_POST
@project_form
def add_saved_experts(request: HttpRequest, project_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        reuse.add_saved_experts(request.user, project_id)
    return redirect("projects:experts", project_id)


@require_POST
@project_form
def remove_expert(request: HttpRequest, project_id: int, expert_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        services.remove_expert(request.user, project_id, expert_id)
    return redirect("projects:experts", project_id)
