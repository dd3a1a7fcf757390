from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from apps.approvals.history.workplaces import describe_workplace_changes
from apps.core.text import search, sort_key
from apps.core.web import paged
from apps.workplaces import selectors
from apps.workplaces.access import access_to_workplace, visible_workplaces
from apps.workplaces.models import Person
from apps.workplaces.services.workplaces import require_account
from apps.workspace.workplaces.concerns import CONCERNS, overviews

OFFERED_PROJECTS = 50


@require_safe
def workplaces(request: HttpRequest) -> HttpResponse:
    user, language = require_account(request.user), get_language()
    query, show = request.GET.get("q", ""), request.GET.get("show", "")
    everything = overviews(user, visible_workplaces(user))
    matches = search(query)
    listed = [
        each
        for each in everything
        if matches(each.workplace.name, each.workplace.employer, each.workplace.registration_number)
        and (show not in CONCERNS or each.counts[show])
    ]
    listed.sort(key=lambda each: (each.urgency, sort_key(each.workplace.name, language)))
    context = {
        "page": paged(request, listed),
        "query": query,
        "shown": CONCERNS.get(show),
        "has_workplaces": bool(everything),
        "totals": [
            (key, concern, sum(each.counts[key] for each in everything))
            for key, concern in CONCERNS.items()
        ],
    }
    return render(request, "workplaces/list.html", context)


@require_safe
def workplace(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    [overview] = overviews(request.user, [access.workplace])
    page = paged(request, access.projects.order_by("archived", "-updated_at", "-pk"))
    roles = [*Person.Role.values, ""]
    people = sorted(access.workplace.people.all(), key=lambda person: roles.index(person.role))
    filled = {person.role for person in people}
    context = {
        "overview": overview,
        "page": page,
        "projects": [(project, overview.concerns_of(project.pk)) for project in page],
        "people": people,
        "missing_roles": [role.label for role in Person.Role if role not in filled],
        "projects_to_add": selectors.projects_to_add(access)[:OFFERED_PROJECTS],
    }
    return render(request, "workplaces/workplace.html", access.context | context)


@require_safe
def history(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    page = paged(request, selectors.list_changes(request.user, workplace_id))
    context = {"page": page, "entries": describe_workplace_changes(page)}
    return render(request, "workplaces/history.html", access.context | context)
