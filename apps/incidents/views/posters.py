from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.core.clashes import basis_of, require_basis
from apps.core.qr import is_loopback, qr_code
from apps.core.web import absolute_url, form_page, refusals_as_messages
from apps.incidents.selectors import can_review, live_poster, require_reviewer
from apps.incidents.services.posters import make_poster, withdraw_poster
from apps.workplaces.access import access_to_workplace
from apps.workplaces.locking import workplace_form


@form_page
@workplace_form
def poster(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    live = live_poster(access)
    basis = basis_of(live and live.pk)
    if request.method == "POST":
        require_reviewer(access)
        with refusals_as_messages(request):
            require_basis(request, basis, _("Someone has changed the poster meanwhile."))
            change = withdraw_poster if "withdraw" in request.POST else make_poster
            change(request.user, workplace_id)
            if live:
                messages.success(request, _("The old link no longer works. Take its posters down."))
        return redirect(request.path)
    known, asked = dict(settings.LANGUAGES), request.GET.get("lang", "")
    chosen = asked if asked in known else ""
    context = {
        "basis": basis,
        "can_review": can_review(access),
        "chosen": chosen,
        "printed": [chosen] if chosen else list(reversed(known)),
    }
    if live:
        link = absolute_url(live.get_absolute_url(), request) + (chosen and f"?lang={chosen}")
        context |= {"link": link, "qr": qr_code(link), "is_local": is_loopback(link)}
    return render(request, "incidents/poster.html", access.context | context)
