from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from apps.core.clashes import require_basis
from apps.core.errors import NotFound
from apps.core.qr import is_loopback, qr_code
from apps.core.repeats import acted
from apps.core.web import (
    absolute_url,
    form_page,
    posted,
    refusals_as_messages,
    refusals_on,
    whole_number,
)
from apps.projects.access import Right, visible_projects
from apps.projects.forms.team import (
    AccountForm,
    CardsForm,
    MemberForm,
    NewMemberForm,
    WeightingForm,
)
from apps.projects.locking import project_form
from apps.projects.rated import has_ratings
from apps.projects.selectors import team as selectors
from apps.projects.selectors.library import people_on_offer
from apps.projects.services import invitations, members
from apps.projects.views.own_tasks import own_tasks

ACCESS_CHANGED = gettext_lazy(
    "This person's access has changed since the page was opened. Check it, then try again."
)


@require_safe
def team(request: HttpRequest, project_id: int) -> HttpResponse:
    return _team_page(request, selectors.team(request.user, project_id))


@require_POST
@project_form
def add_member(request: HttpRequest, project_id: int) -> HttpResponse:
    team = _facilitated_team(request, project_id)
    form = NewMemberForm(request.POST, people_on_offer(team.access))
    if form.is_valid():
        with refusals_on(form):
            member = members.add_member(request.user, project_id, **form.cleaned_data)
            messages.success(request, _("%(name)s is in the team.") % {"name": member})
            if member.mark == member.key:
                advice = _(
                    "Two people have this name. Give them job titles, "
                    "so that everyone can tell them apart."
                )
                messages.warning(request, advice)
            return redirect(reverse("projects:team", args=[project_id]) + "?adding")
    return _team_page(request, team, member_form=form)


@require_POST
@project_form
def weighting(request: HttpRequest, project_id: int) -> HttpResponse:
    team = _facilitated_team(request, project_id)
    form = WeightingForm(request.POST, team)
    if form.is_valid():
        with refusals_on(form):
            changed = _(
                "Who rates has changed since the page was opened. Check the weights, then"
                " save again."
            )
            require_basis(request, form.raters_basis, changed)
            members.set_weighting(
                request.user, project_id, form.cleaned_data["basis"], form.weights
            )
            messages.success(request, _("Weights saved."))
            return redirect("projects:team", project_id)
    return _team_page(request, team, weighting_form=form)


@form_page
@project_form
def member(request: HttpRequest, project_id: int, member_id: int) -> HttpResponse:
    team = _facilitated_team(request, project_id)
    seat = _seat(team, member_id)
    linking = "username" in request.POST
    form = MemberForm(None if linking else posted(request), seat.member)
    account_form = AccountForm(request.POST if linking else None)
    if form.is_valid():
        with refusals_on(form):
            members.update_member(request.user, project_id, member_id, **form.member_values)
            return _back_to_team(request, project_id, _("Saved."))
    if account_form.is_valid():
        with refusals_on(account_form):
            require_basis(request, seat.access_basis, ACCESS_CHANGED)
            members.link_account(request.user, project_id, member_id, **account_form.cleaned_data)
            return _back_to_team(request, project_id, _("The account now holds this seat."))
    context = {
        "seat": seat,
        "form": form,
        "account_form": account_form,
        "has_ratings": has_ratings(member=seat.member),
    }
    return render(request, "projects/member.html", team.access.context | context)


@require_POST
@project_form
def end_access(request: HttpRequest, project_id: int, member_id: int) -> HttpResponse:
    seat = _seat(_facilitated_team(request, project_id), member_id)
    with refusals_as_messages(request):
        require_basis(request, seat.access_basis, ACCESS_CHANGED)
        member = members.end_access(request.user, project_id, member_id)
        message = _("%(name)s can no longer open the project. Their answers are kept.")
        return _back_to_team(request, project_id, message % {"name": member})
    return redirect("projects:member", project_id, member_id)


@require_POST
@project_form
def remove_member(request: HttpRequest, project_id: int, member_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        members.remove_member(request.user, project_id, member_id)
        return _back_to_team(request, project_id, _("Removed from the team."))
    return redirect("projects:member", project_id, member_id)


@form_page
@project_form
def cards(request: HttpRequest, project_id: int) -> HttpResponse:
    """The links are shown in the reply to the POST, since they are stored nowhere."""
    team = _facilitated_team(request, project_id)
    only, needed_for = (whole_number(request.GET.get(key)) for key in ("member", "needed_for"))
    form = CardsForm(posted(request), team, only=only, needed_for=needed_for or 0)
    if form.is_valid():
        with refusals_on(form):
            changed = _(
                "Links or people have changed since the page was opened. Check the list, "
                "then try again."
            )
            require_basis(request, form.links_basis, changed)
            chosen, days = form.cleaned_data["members"], form.cleaned_data["days"]
            links = invitations.invite_many(request.user, project_id, chosen, days)
            addresses = {link.invitation: absolute_url(link.path, request) for link in links}
            context = {
                "cards": [(i, address, qr_code(address)) for i, address in addresses.items()],
                "only_local": is_loopback(absolute_url("/", request)),
            }
            return acted(
                render(request, "projects/cards.html", team.access.context | context),
                location=reverse("projects:team", args=[project_id]),
                message=_(
                    "These links were already made, and the cards still work. They are shown "
                    "only once: if one is lost, make a new link for that person."
                ),
            )
    return render(request, "projects/invite.html", team.access.context | {"form": form})


def _facilitated_team(request: HttpRequest, project_id: int) -> selectors.Team:
    team = selectors.team(request.user, project_id)
    team.access.require(Right.FACILITATE)
    return team


def _seat(team: selectors.Team, member_id: int) -> selectors.Seat:
    for seat in team.seats:
        if seat.member.pk == member_id:
            return seat
    raise NotFound


def _back_to_team(request: HttpRequest, project_id: int, message: str) -> HttpResponse:
    messages.success(request, message)
    if visible_projects(request.user).filter(pk=project_id).exists():
        return redirect("projects:team", project_id)
    return redirect("workspace:projects")  # they gave up their own seat


def _team_page(request: HttpRequest, team: selectors.Team, **forms: object) -> HttpResponse:
    access = team.access
    own = next((seat for seat in team.raters if seat.member == access.member), None)
    tasks = own_tasks(team, own) if own else []
    context: dict[str, object] = {
        "team": team,
        "own": own,
        "own_tasks": tasks,
        "next_task": next((task for task in tasks if task.is_due), None),
        "uninvited": sum(not seat.link and not seat.member.has_account for seat in team.seats),
    }
    if access.can_facilitate:
        new_member = NewMemberForm(None, people_on_offer(access))
        new_member.fields["name"].widget.attrs["autofocus"] = "adding" in request.GET
        context |= {"member_form": new_member, "weighting_form": WeightingForm(None, team)}
    return render(request, "projects/team.html", access.context | context | forms)
