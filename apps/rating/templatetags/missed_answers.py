from typing import Any

from django import template

from apps.projects.access import Access
from apps.rating.models import Kind
from apps.rating.questions import Question, action_questions, factor_questions
from apps.rating.selectors import Missed, missed_answers

register = template.Library()


@register.inclusion_tag("rating/_missed.html")
def missed_answers_notice(access: Access, *, on_projector: bool = False) -> dict[str, Any]:
    project = access.project
    missed = [each for each in missed_answers(access) if each.is_outstanding]
    if not missed:
        return {}
    factors, criteria = factor_questions(project), action_questions(project)
    lines = [
        (each, _in_words(each, criteria if each.kind == Kind.ACTIONS else factors))
        for each in missed
    ]
    to_rate_again = {each.failure_mode.pk for each in missed if each.kind == Kind.FAILURE_MODES}
    return access.context | {
        "lines": [(each, "" if on_projector else words) for each, words in lines],
        "to_rate_again": ",".join(map(str, sorted(to_rate_again))),
    }


def _in_words(missed: Missed, questions: list[Question]) -> str:
    values = missed.values or {}
    chosen = [
        f"{question.name}: {option.label}"
        for question in questions
        for option in question.options
        if option.value == values.get(question.key)
    ]
    return " · ".join(filter(None, [*chosen, values.get("note")]))
