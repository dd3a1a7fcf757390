from collections.abc import Callable
from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core.errors import Blind, NotFound
from apps.core.web import form_page, paged, posted, refusals_on, whole_number
from apps.projects.access import Access, access_to, find
from apps.projects.locking import project_form
from apps.projects.models import AgreedRating, FailureMode
from apps.rating.discussion import selectors, services, settling
from apps.rating.discussion.convergence import compare_rounds
from apps.rating.discussion.forms import CommentForm
from apps.rating.discussion.tables import factor_table, plain_lines
from apps.rating.questions import action_questions, factor_questions
from apps.rating.rounds import actions_to_rate
from apps.rating.selectors import revealed_action_ratings, revealed_ratings
from apps.results.schema import FailureModeResult

PAGE_SIZE = 20


@require_safe
def reveal(request: HttpRequest, project_id: int) -> HttpResponse:
    user, access = request.user, access_to(request.user, project_id)
    if access.project.is_blind:
        return _wait_for_reveal(request, access)
    agenda = selectors.get_agenda(user, project_id)
    changes = compare_rounds(user, project_id)
    movements = {pk: move for change in changes for pk, move in change.movements.items()}
    remarked = selectors.remarked_on(user, project_id)
    filters: dict[str, Callable[[FailureModeResult], bool]] = {
        "discuss": selectors.needs_discussion,
        "again": lambda row: row["id"] in movements,
        "remarks": lambda row: row["id"] in remarked,
        "all": lambda row: True,
    }
    lists = {name: list(filter(keep, agenda.failure_modes)) for name, keep in filters.items()}
    show = request.GET.get("show", "")
    if show not in lists:
        show = next((name for name in ("discuss", "again") if lists[name]), "all")
    page = paged(request, lists[show], PAGE_SIZE)

    ids = [row["id"] for row in page]
    ballots = revealed_ratings(user, project_id, ids)
    comments = selectors.list_comments(user, project_id).filter(failure_mode__in=ids)
    comment_counts = dict(comments.order_by().values_list("failure_mode").annotate(Count("pk")))
    settled = selectors.agreed_ratings(user, project_id).filter(failure_mode__in=ids)
    agreed = {each.failure_mode_id: each for each in settled}
    questions, model = factor_questions(access.project), access.project.worded_model
    context = {
        "agenda": agenda,
        "agreement": _agreement_in_words(agenda.agreement["kendalls_w"]),
        "anything_rated": agenda.counts["unrated"] < agenda.counts["failure_modes"],
        "changes": changes,
        "first_unrated": next(filter(_is_unrated, agenda.failure_modes), None),
        "disputed_ids": ",".join(str(row["id"]) for row in lists["discuss"] if row["disputed"]),
        "has_actions": actions_to_rate(access.project).exists(),
        "show": show,
        "sizes": {name: len(rows) for name, rows in lists.items()},
        "page": page,
        "topics": [
            {
                "row": row,
                "table": factor_table(
                    ballots.get(row["id"], []), questions, model, agreed.get(row["id"])
                ),
                "movement": movements.get(row["id"]),
                "comments": comment_counts.get(row["id"], 0),
            }
            for row in page
        ],
    }
    return render(request, "discussion/reveal.html", access.context | _room(access) | context)


@form_page
@project_form
def failure_mode(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    subject = find(access.project.failure_modes.all(), failure_mode_id)
    is_settling = any(button in request.POST for button in settling.BUTTONS)
    form = CommentForm(None if is_settling else posted(request))
    if access.project.is_blind:
        unsent = request.POST.get("note" if is_settling else "text", "")
        return _wait_for_reveal(request, access, unsent)
    agreed = selectors.agreed_ratings(request.user, project_id).filter(failure_mode=subject).first()
    sent = request.POST if is_settling else None
    settle_form = settling.SettleForm(sent, access.project, subject, agreed)
    if is_settling and settling.settle(request, access, subject, settle_form):
        return redirect(request.path)
    if form.is_valid():
        with refusals_on(form):
            services.add_comment(request.user, project_id, subject.pk, form.cleaned_data["text"])
            return _to_comments(project_id, subject.pk)
    comments = selectors.list_comments(request.user, project_id).filter(failure_mode=subject)
    context = access.context | _place_on_agenda(access, subject) | _answers(access, subject, agreed)
    context |= _room(access) | {
        "failure_mode": subject,
        "form": form,
        "settle_form": settle_form,
        "comments": [(comment, selectors.may_delete(access, comment)) for comment in comments],
    }
    status = 400 if form.errors else 200
    return render(request, "discussion/failure_mode.html", context, status=status)


@require_POST
@project_form
def delete_comment(request: HttpRequest, project_id: int, comment_id: int) -> HttpResponse:
    comment = find(selectors.list_comments(request.user, project_id), comment_id)
    services.delete_comment(request.user, project_id, comment_id)
    return _to_comments(project_id, comment.failure_mode_id)


@require_POST
@project_form
def put_forward(request: HttpRequest, project_id: int) -> HttpResponse:
    given = request.POST.get("failure_mode")
    pk = (whole_number(given) or 0) if given else None
    services.put_forward(request.user, project_id, pk)
    if pk is None:
        return redirect("discussion:reveal", project_id)
    return redirect("discussion:failure_mode", project_id, pk)


def _room(access: Access) -> dict[str, Any]:
    project = access.project
    may_lead = access.can_facilitate and not project.is_closed
    return {
        "discussed": selectors.discussed_in(project),
        "leads_room": may_lead and project.members.count() > 1,
    }


def _to_comments(project_id: int, failure_mode_id: int) -> HttpResponse:
    address = reverse("discussion:failure_mode", args=[project_id, failure_mode_id])
    return redirect(f"{address}#comments")


def _wait_for_reveal(request: HttpRequest, access: Access, unsent: str = "") -> HttpResponse:
    context = access.context | {"refusal": Blind(), "unsent": unsent}
    return render(request, "discussion/blind.html", context, status=Blind.status)


def _place_on_agenda(access: Access, subject: FailureMode) -> dict[str, Any]:
    rows = selectors.get_agenda(access.user, access.project.pk).failure_modes
    row = next((row for row in rows if row["id"] == subject.pk), None)
    if row is None:
        raise NotFound
    following = rows[rows.index(row) + 1 :]
    return {
        "row": row,
        "next_row": next(filter(selectors.needs_discussion, following), None),
        "next_unrated": next(filter(_is_unrated, following), None),
    }


def _is_unrated(row: FailureModeResult) -> bool:
    return row["priority"] == "unrated"


def _answers(access: Access, subject: FailureMode, agreed: AgreedRating | None) -> dict[str, Any]:
    user, project = access.user, access.project
    questions, criteria = factor_questions(project), action_questions(project)
    ballots = revealed_ratings(user, project.pk, [subject.pk]).get(subject.pk, [])
    actions = list(actions_to_rate(project).filter(failure_mode=subject))
    action_ballots = revealed_action_ratings(user, project.pk, [action.pk for action in actions])
    changes = compare_rounds(user, project.pk, subject.pk)
    return {
        "questions": questions,
        "table": factor_table(ballots, questions, project.worded_model, agreed),
        "every_round": plain_lines(ballots, questions)
        if len({b.round for b in ballots}) > 1
        else [],
        "movements": [(change.number, change.movements[subject.pk]) for change in changes],
        "criteria": criteria,
        "actions": [(a, plain_lines(action_ballots.get(a.pk, []), criteria)) for a in actions],
    }


def _agreement_in_words(kendalls_w: float | None) -> str:
    if kendalls_w is None:
        return _("Agreement is measured once two people have rated the same two failure modes.")
    if kendalls_w >= 0.7:
        return _("The team largely agrees on the order of the risks.")
    if kendalls_w >= 0.5:
        return _("The team agrees fairly well on the order of the risks.")
    if kendalls_w >= 0.3:
        return _("The team agrees only in part on the order of the risks.")
    return _("The team does not agree on the order of the risks.")
