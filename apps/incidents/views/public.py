"""The form behind the poster. It never looks at who is signed in."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt

from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.replies import error_body, wants_json
from apps.core.uploads import takes_at_most
from apps.core.web import form_page
from apps.incidents.forms import IncidentForm
from apps.incidents.selectors import poster_with
from apps.incidents.services.reporting import report_by_poster


@takes_at_most(limits.INCIDENT_PHOTO_BYTES)
@csrf_exempt  # the link is all the authority there is, and a scanner's browser may keep no cookie
@login_not_required
@form_page
def tell(request: HttpRequest, secret: str) -> HttpResponse:
    asked = request.GET.get("lang", "")
    language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
    with translation.override(language):
        response = _form(request, secret, language)
    response["Content-Language"] = language
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex"
    return response


def _form(request: HttpRequest, secret: str, language: str) -> HttpResponse:
    try:
        poster, status = poster_with(secret), 200
    except NotFound as refusal:
        if request.method == "POST":
            raise  # the usual error page gives back what was typed
        return render(request, "incidents/tell.html", {"ended": refusal.message}, status=404)
    form = IncidentForm(request.POST, request.FILES) if request.method == "POST" else IncidentForm()
    if form.is_bound:
        status, code = Invalid.status, Invalid.code
        try:
            if form.is_valid():
                report_by_poster(secret, **form.report)
                done = f"{request.path}?lang={language}&sent=1"
                return JsonResponse({"next": done}) if wants_json(request) else redirect(done)
        except (Invalid, Conflict) as refusal:
            status, code = refusal.status, refusal.code
            form.add_error(refusal.place if refusal.place in form.fields else None, refusal.message)
        if wants_json(request):
            name, errors = next(iter(form.errors.items()))
            place = name if name in form.fields else ""
            return JsonResponse(error_body(code, str(errors[0]), place), status=status)
    context = {
        "form": form,
        "name": poster.workplace.name,
        "departments": poster.workplace.department_names,
        "draft": f"incident:{poster.workplace_id}",
        "is_sent": "sent" in request.GET and not form.is_bound,
    }
    return render(request, "incidents/tell.html", context, status=status)
