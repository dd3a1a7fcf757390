from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.models import User
from apps.core.searching import holding_every_word
from apps.core.web import paged
from apps.exchange.example_studies import EXAMPLES
from apps.projects.access import visible_projects
from apps.projects.models import Project
from apps.projects.selectors.team import team
from apps.rating.selectors.progress import waiting_for
from apps.results.selectors import summaries
from apps.reuse.foundations.selectors import standing_of
from apps.workplaces.access import visible_workplaces
from apps.workspace.attention import needs_attention
from apps.workspace.overview.checklist import checklist
from apps.workspace.overview.turn import turn_of

PROJECTS_A_PAGE = 24


@require_safe
def project_list(request: HttpRequest) -> HttpResponse:
    projects = visible_projects(request.user)
    if isinstance(request.user, User) and request.user.is_guest and (own := projects.first()):
        return redirect(own)
    archived = "archived" in request.GET
    query = request.GET.get("q", "").strip()
    chosen = {
        name: request.GET[name]
        for name, choices in (("stage", Project.Stage), ("kind", Project.Kind))
        if request.GET.get(name) in choices.values
    }
    attention = "needs_attention" in request.GET
    found = projects.filter(
        holding_every_word(query, ("name", "site", "workplace")), archived=archived, **chosen
    )
    listed = list(found.filter(needs_attention(request.user, found)) if attention else found)
    # Not by age: an upgrade may add an example later than the main one.
    places = {name: place for place, name in enumerate(reversed(EXAMPLES), start=1)}
    listed.sort(key=lambda project: places.get(project.example, 0))
    page = paged(request, listed, PROJECTS_A_PAGE)
    counts = summaries(request.user, [project.pk for project in page])
    cards = [(project, counts.get(project.pk)) for project in page]
    context = {
        "page": page,
        "own": [card for card in cards if not card[0].example],
        "examples": [card for card in cards if card[0].example],
        "query": query,
        "archived": archived,
        "chosen": chosen,
        "attention": attention,
        "is_narrowed": bool(query or archived or chosen or attention),
        "stages": Project.Stage.choices,
        "kinds": Project.Kind.choices,
        "has_projects": projects.exists(),
        "waiting": waiting_for(request.user),
    }
    return render(request, "workspace/project_list.html", context)


@require_safe
def overview(request: HttpRequest, project_id: int) -> HttpResponse:
    people = team(request.user, project_id)
    context = {**people.access.context, "checklist": checklist(people), "turn": turn_of(people)}
    context["foundation"] = standing_of(people.access)
    if workplace_id := people.access.project.belongs_to_id:
        context["own_workplace"] = visible_workplaces(request.user).filter(pk=workplace_id).first()
    return render(request, "workspace/overview.html", context)
