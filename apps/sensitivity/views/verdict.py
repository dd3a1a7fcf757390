from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.core.web import paged
from apps.projects.access import access_to
from apps.results.comparison.pages import blind_page, page
from apps.sensitivity import selectors
from apps.sensitivity.options import kinds_for
from apps.sensitivity.services import may_cancel
from apps.sensitivity.summary import verdict_sentences
from apps.sensitivity.views.common import present_ids, rerating_url
from apps.sensitivity.wording import question, what_was_tried

_SHOWN_OF_GROUP = 10
_IN_DOUBT = ("borderline", "one_person")


@require_safe
def index(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project = access.project
    if project.is_blind:
        return blind_page(request, access)
    analyses = selectors.analyses_of(project)
    latest = {analysis.kind: analysis for analysis in reversed(analyses)}
    context = {
        "has_ratings": selectors.has_ratings(project),
        "under_way": [(a, may_cancel(access, a)) for a in reversed(analyses) if a.is_under_way],
        "kinds": [
            {"kind": kind, "question": question(kind), "latest": latest.get(kind)}
            for kind in kinds_for(project)
        ],
        "earlier": [analysis for analysis in analyses if analysis is not latest[analysis.kind]],
    }
    if verdict := selectors.verdict_of(project, analyses):
        present, sentences = present_ids(access), verdict_sentences(verdict)
        groups = {key: getattr(verdict, key) for key in sentences}
        show = request.GET.get("show", "")
        whole = paged(request, groups[show]) if show in groups else None
        context |= {
            "verdict": verdict,
            "present": present,
            "sentences": sentences.values(),
            "page": whole,
            "rests_on": {analysis.kind: analysis for analysis in verdict.analyses},
            "groups": [
                {
                    "key": key,
                    "count": len(rows),
                    "rows": whole or rows[:_SHOWN_OF_GROUP],
                    "rerating_url": rerating_url(access, rows if key in _IN_DOUBT else [], present),
                }
                for key, rows in groups.items()
                if rows and (whole is None or key == show)
            ],
            "tried": [what_was_tried(a.kind, a.settings, a.seed) for a in verdict.analyses],
        }
    return page(request, access, "sensitivity/index.html", context)
