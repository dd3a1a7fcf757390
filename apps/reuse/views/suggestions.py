from dataclasses import asdict

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.reuse.suggestions import Suggestion, suggest


@require_safe
def suggestions(request: HttpRequest, project_id: int) -> HttpResponse:
    found = suggest(request.user, project_id, request.GET.get("q", ""))
    return JsonResponse({"hazards": [asdict(each) | {"lines": _lines(each)} for each in found]})


def _lines(suggestion: Suggestion) -> list[str]:
    """What the list says under its name."""
    lines, values = [suggestion.effect], asdict(suggestion)
    if suggestion.action_is_proven:
        lines.append(_("Lowered the risk most: %(action)s") % values)
    elif suggestion.action:
        lines.append(_("Typical action: %(action)s") % values)
    if suggestion.assessment:
        lines.append(_("From the project “%(assessment)s”") % values)
    else:
        lines.append(_("From the hazard catalogue"))
    return [line for line in lines if line]
