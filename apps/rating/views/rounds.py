"""Opening a round. Other pages link here with `?failure_mode=4,8,15` to tick those.

Without that, those that have had an incident since their last rating are ticked.
"""

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.actions.models import LinkedIncident
from apps.core.clashes import basis_of, require_basis
from apps.core.errors import Conflict, Invalid
from apps.core.text import search
from apps.core.web import form_page, whole_number
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Project, Round
from apps.rating import services
from apps.rating.rounds import actions_to_rate

# Keeps the page quick, and its form under Django's limit of 1,000 fields.
MOST_LISTED = 300


@form_page
@project_form
def start(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    project = access.project
    if "first" in request.POST:
        services.start_rating(request.user, project_id)
        return redirect("rating:room", project_id)

    given = request.POST if request.method == "POST" else request.GET
    ticked, scope, refusal = _ids(given), given.get("scope", Round.Scope.CHOSEN), None
    if request.method != "POST" and not ticked:
        ticked = LinkedIncident.objects.filter(failure_mode__project=project).rows_to_review()
    basis = basis_of(project.rounds.exclude(revealed_at=None).count())
    if "open" in request.POST:
        chosen = ticked if scope == Round.Scope.CHOSEN else set()
        try:
            held = _("A round was held while this page was open. Send this again to open another.")
            require_basis(request, basis, held)
            services.open_round(request.user, project_id, scope, chosen)
        except (Invalid, Conflict) as error:
            refusal = error
        else:
            return redirect("rating:room", project_id)
    elif project.is_blind or project.stage == Project.Stage.SETUP:
        return redirect("rating:room", project_id)

    query = given.get("search", "")
    context = access.context | _listing(project, ticked, query)
    context |= {"scope": scope, "search": query, "refusal": refusal}
    context |= {"has_actions": actions_to_rate(project).exists(), "basis": basis}
    return render(request, "rating/start.html", context, status=refusal.status if refusal else 200)


def _ids(given: QueryDict) -> set[int]:
    parts = ",".join(given.getlist("failure_mode")).split(",")
    return {pk for pk in map(whole_number, parts) if pk}


def _listing(project: Project, ticked: set[int], query: str) -> dict[str, object]:
    rows = list(project.failure_modes.values("pk", "ref", "name", "item"))
    finds = search(query)
    chosen = [row for row in rows if row["pk"] in ticked]
    others = [
        row
        for row in rows
        if row["pk"] not in ticked and finds(row["ref"], row["name"], row["item"])
    ]
    return {
        "ticked": ticked,
        "listed": chosen[:MOST_LISTED] + others[:MOST_LISTED],
        "ticked_unlisted": [str(row["pk"]) for row in chosen[MOST_LISTED:]],
        "unlisted": len(others[MOST_LISTED:]),
    }
