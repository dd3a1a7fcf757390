from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.models import User
from apps.core.text import search
from apps.core.web import paged
from apps.exchange.example_studies import EXAMPLES
from apps.projects.access import visible_projects
from apps.projects.selectors.team import team
from apps.rating.selectors.progress import waiting_for
from apps.results.selectors import summaries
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
    everything = list(projects)
    finds = search(query)
    listed = [
        project
        for project in everything
        if project.archived == archived and finds(project.name, project.site)
    ]
    # Not by age: an upgrade may add an example later than the main one.
    places = {name: place for place, name in enumerate(reversed(EXAMPLES), start=1)}
    listed.sort(key=lambda project: places.get(project.example, 0))
    page = paged(request, listed, PROJECTS_A_PAGE)
    counts = summaries(request.user, [project.pk for project in page])
    whole = projects.in_bulk([project.pk for project in page])  # a card names its model's bands
    cards = [(whole[each.pk], counts.get(each.pk)) for each in page if each.pk in whole]
    context = {
        "page": page,
        "own": [card for card in cards if not card[0].example],
        "examples": [card for card in cards if card[0].example],
        "query": query,
        "archived": archived,
        "has_archived": any(project.archived for project in everything),
        "is_searchable": len(everything) > PROJECTS_A_PAGE / 4,
        "waiting": waiting_for(request.user),
    }
    return render(request, "workspace/project_list.html", context)


@require_safe
def overview(request: HttpRequest, project_id: int) -> HttpResponse:
    people = team(request.user, project_id)
    context = {**people.access.context, "checklist": checklist(people), "turn": turn_of(people)}
    return render(request, "workspace/overview.html", context)
