from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core import limits
from apps.core.clashes import require_basis
from apps.core.errors import Forbidden
from apps.core.web import form_page, posted, refusals_as_messages, refusals_on, whole_number
from apps.library.builtin import COMPARISON_TERMS
from apps.projects.access import Right, access_to
from apps.projects.forms.comparisons import PairForm, ShortlistForm
from apps.projects.locking import project_form
from apps.projects.selectors.comparisons import (
    Item,
    Questionnaire,
    Topic,
    questionnaire,
)
from apps.projects.selectors.worksheet import matching_ids
from apps.projects.services import reuse
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.worksheet import set_shortlist
from apps.scoring.scales import COMPARISON_SCALES
from apps.scoring.weights import CONSISTENCY_LIMIT

CANDIDATES_SHOWN = 100


@form_page
@project_form
def compare(
    request: HttpRequest, project_id: int, topic: str, person_id: int | None = None
) -> HttpResponse:
    """The pair that `?pair=` numbers, else the first open one, else the outcome."""
    asked = questionnaire(request.user, project_id, topic, person_id)
    project = asked.access.project
    if request.method == "POST" and not asked.may_answer:
        raise Forbidden
    number = _pair_number(request, asked)
    context = asked.access.context | {
        "asked": asked,
        "topic_name": Topic(topic).label,
        "is_own": asked.person == asked.access.member,
    }
    if number is None:
        return render(request, "projects/compared.html", context | _outcome(asked))
    pair = asked.pairs[number - 1]
    form = PairForm(posted(request), pair, project.comparison_scale, asked.answer_on(pair))
    if form.is_valid():
        with refusals_on(form):
            changed = _(
                "This pair has been answered since the page was opened. Save again to "
                "replace that answer."
            )
            require_basis(request, form.answer_basis, changed)
            save_comparisons(request.user, project_id, topic, [form.answer], person_id=person_id)
            return redirect(request.path)
    context |= {"form": form, "pair": pair, "number": number, "total": len(asked.pairs)}
    return render(request, "projects/compare.html", context)


@require_POST
@project_form
def remember(request: HttpRequest, project_id: int, topic: str) -> HttpResponse:
    with refusals_as_messages(request):
        reuse.remember_comparisons(request.user, project_id, topic)
        messages.success(request, _("Your next projects will start with these answers."))
    return redirect("projects:compare", project_id, topic)


@form_page
@project_form
def shortlist(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    rows = access.project.failure_modes.all()
    form = ShortlistForm(posted(request), access.project)
    if form.is_valid() and "search" not in request.POST:
        with refusals_as_messages(request):
            set_shortlist(request.user, project_id, form.cleaned_data["failure_modes"])
            messages.success(request, _("Shortlist saved."))
            return redirect("projects:team", project_id)
    chosen = [whole_number(str(each)) or 0 for each in form["failure_modes"].value()]
    query = request.POST.get("q", "")
    others = matching_ids(rows.exclude(pk__in=chosen), query)
    context = {
        "field": form["failure_modes"],
        "chosen": rows.filter(pk__in=chosen),
        "others": rows.filter(pk__in=others[:CANDIDATES_SHOWN]),
        "has_more": len(others) > CANDIDATES_SHOWN,
        "query": query,
        "limit": limits.SHORTLIST,
    }
    return render(request, "projects/shortlist.html", access.context | context)


def _pair_number(request: HttpRequest, asked: Questionnaire) -> int | None:
    is_locked = asked.access.project.is_closed or asked.is_fixed
    if not asked.may_answer or (is_locked and request.method != "POST"):
        return None
    wanted = whole_number(request.GET.get("pair"))
    if wanted and wanted <= len(asked.pairs):
        return wanted
    answered = asked.answered
    numbered = enumerate(asked.pairs, start=1)
    return next((n for n, (a, b) in numbered if frozenset((a.key, b.key)) not in answered), None)


def _outcome(asked: Questionnaire) -> dict[str, Any]:
    judgement = asked.judgement
    lines = [_answer_line(asked, number, pair) for number, pair in enumerate(asked.pairs, start=1)]
    named = zip((item.name for item in asked.items), asked.weights.values(), strict=True)
    return {
        "judgement": judgement,
        "weights": sorted(named, key=lambda line: -line[1]),
        "lines": lines,
        "at_odds": next(
            (x for x in lines if x["answer"] and x["answer"] == judgement.at_odds), None
        ),
        "consistency_limit": CONSISTENCY_LIMIT,
        "can_change": asked.may_answer and not (asked.access.project.is_closed or asked.is_fixed),
        "can_remember": asked.topic in reuse.REUSABLE_TOPICS and not asked.access.user.is_guest,
    }


def _answer_line(asked: Questionnaire, number: int, pair: tuple[Item, Item]) -> dict[str, Any]:
    answer = asked.answer_on(pair)
    first, second = pair[::-1] if answer and answer[0] == pair[1].key else pair
    same_term = next(iter(COMPARISON_SCALES[asked.access.project.comparison_scale]))
    return {
        "number": number,
        "answer": answer,
        "first": first.name,
        "second": second.name,
        "is_same": answer is not None and answer[2] == same_term,
        "term": COMPARISON_TERMS[answer[2]] if answer else "",
        "is_hidden": frozenset((first.key, second.key)) in asked.hidden,
    }
