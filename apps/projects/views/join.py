from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.services import SESSION_BACKEND
from apps.core.errors import Conflict, NotFound
from apps.core.web import form_page
from apps.projects.services import invitations


@login_not_required
@form_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    """Only the button signs in: chat apps and mail filters open links to preview them."""
    try:
        response = _accept(request, token) if request.method == "POST" else _ask(request, token)
    except (NotFound, Conflict) as refusal:
        context = {"refusal": refusal}
        response = render(request, "projects/join.html", context, status=refusal.status)
    return keeping_address_secret(response)


def keeping_address_secret(response: HttpResponse) -> HttpResponse:
    # "no-referrer" would blank the form's Origin header too, and the CSRF check needs that.
    response["Referrer-Policy"] = "strict-origin"
    response["X-Robots-Tag"] = "noindex"
    return response


def _ask(request: HttpRequest, token: str) -> HttpResponse:
    member = invitations.open_invitation(request.user, token).member
    if member.user == request.user:
        return redirect(member.project)
    return render(request, "projects/join.html", {"member": member})


def _accept(request: HttpRequest, token: str) -> HttpResponse:
    as_guest = "as_guest" in request.POST
    member = invitations.accept_invitation(request.user, token, as_guest=as_guest)
    if member.user != request.user:
        login(request, member.user, backend=SESSION_BACKEND)
    return redirect(member.project)
