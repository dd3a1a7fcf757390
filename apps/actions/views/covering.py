"""Choosing the failure modes that one action covers."""

from typing import NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.actions import bases, rights, selectors, services
from apps.actions.models import Action
from apps.actions.models.queries import answers_to_rerating
from apps.core.clashes import basis_of, require_basis
from apps.core.searching import holding_every_word
from apps.core.web import form_page, paged, refusals_as_messages, whole_number
from apps.projects.access import Access, Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import FailureMode

PAGE_SIZE = 25


class Covered(NamedTuple):
    row: Action
    awaits_me: bool
    basis: str


def covered_by(access: Access, action: Action) -> list[Covered]:
    """Empty for an action that never covered more than its own failure mode."""
    rows = list(Action.objects.in_groups([action.group]))
    answers = answers_to_rerating().filter(action__in=rows, member=access.member)
    answered = set(answers.values_list("action", flat=True))
    return [
        Covered(
            row,
            access.can_rate and row.rerating == Action.Rerating.OPEN and row.pk not in answered,
            _basis(row),
        )
        for row in rows
    ]


@form_page
@project_form
def cover(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    action = selectors.get_action(request.user, project_id, action_id)
    chosen = [whole_number(each) or 0 for each in request.POST.getlist("failure_modes")]
    if request.method == "POST":
        with refusals_as_messages(request):
            require_basis(request, bases.of_progress(action), _changed())
            services.cover(request.user, project_id, action_id, chosen)
            messages.success(request, _("Saved."))
            return redirect(request.get_full_path() if "more" in request.POST else action)
    query = request.GET.get("q", "").strip()
    others = access.project.failure_modes.exclude(pk__in=[each.pk for each in action.covered])
    found = others.filter(holding_every_word(query, FailureMode.TEXT_FIELDS)) if query else others
    context = {
        "action": action,
        "page": paged(request, found, PAGE_SIZE),
        "query": query,
        "chosen": chosen,
        "basis": bases.of_progress(action),
        "may_cover": rights.may_cover(access, action),
    }
    return render(request, "actions/cover.html", access.context | context)


@require_POST
@project_form
def take_off(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    access_to(request.user, project_id, Right.FACILITATE)
    action = selectors.get_action(request.user, project_id, action_id)
    with refusals_as_messages(request):
        require_basis(request, _basis(action), _changed())
        action = services.take_off(request.user, project_id, action_id)
        messages.success(request, _("The failure mode was taken off this action."))
    return redirect(action)


def _basis(row: Action) -> str:
    return basis_of(row.text, row.finished_at, row.revealed_at)


def _changed() -> str:
    return _("This action has changed since you opened the page. Look it over, then decide.")
