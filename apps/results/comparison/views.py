from collections.abc import Callable, Sequence

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.core.figures import NO_SCORE
from apps.core.web import paged
from apps.projects.access import access_to
from apps.results.comparison import words
from apps.results.comparison.chart import bump_chart
from apps.results.comparison.pages import blind_page, page
from apps.results.comparison.ranks import ComparedRow, compare_methods
from apps.results.listing import Query, select_rows
from apps.results.methods import METHOD_NAMES, WORDINGS
from apps.results.selectors import result_of
from apps.results.wording import ACTION_PRIORITY_LABELS


@require_safe
def comparison(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    if access.project.is_blind:
        return blind_page(request, access)
    document = result_of(access.project)
    compared = compare_methods(document)
    rows, keys = compared["failure_modes"], compared["methods"]
    rated = [row for row in rows if row["best"]]
    if not rated:
        return page(request, access, "results/comparison.html", {})

    followed = next((r for r in rated if str(r["id"]) == request.GET.get("follow")), rated[0])
    if search := Query.from_parameters(request.GET).search:
        found = {row["id"] for row in select_rows(document["failure_modes"], Query(search))}
        rows = [row for row in rows if row["id"] in found]
    sort = request.GET.get("sort", "")
    sort = sort if sort in (*keys, "mean", "spread") else keys[0]
    shown = paged(request, sorted(rows, key=_sort_key(sort)))
    context = {
        "comparison": compared,
        "agreements": words.agreement_sentences(compared),
        "partings": words.parting_sentences(compared),
        "followed": followed,
        "bump": bump_chart(compared, followed),
        "methods": [
            {
                "key": key,
                "name": METHOD_NAMES[key],
                "summary": WORDINGS[key].summary,
                "correlations": [
                    _correlation(1 if other == key else compared["correlations"][key][other])
                    for other in keys
                ],
            }
            for key in keys
        ],
        "search": search,
        "sort": sort,
        "page": shown,
        "rows": [(row, _cells(row, keys, compared["top"])) for row in shown],
    }
    return page(request, access, "results/comparison.html", context)


def _sort_key(sort: str) -> Callable[[ComparedRow], float]:
    """Rows without a value go last."""
    if sort == "spread":
        return lambda row: -words.spread(row) if row["best"] else float("inf")
    return lambda row: (row["mean"] if sort == "mean" else row["ranks"][sort]) or float("inf")


def _cells(row: ComparedRow, keys: Sequence[str], top: int) -> list[tuple[object, bool]]:
    """What each method gives, and whether that is among its most urgent."""

    def cell(key: str) -> tuple[object, bool]:
        rank, letter = row["ranks"][key], row["action_priority"]
        if key == "action_priority" and letter:
            return ACTION_PRIORITY_LABELS[letter], letter == "H"
        return (rank, rank <= top) if rank else (NO_SCORE, False)

    return [cell(key) for key in keys]


def _correlation(rho: float | None) -> tuple[float | None, bool]:
    return rho, rho is not None and rho >= words.CLOSE_AGREEMENT
