from dataclasses import asdict
from typing import Any

from apps.core.text import sort_key
from apps.projects.access import Access
from apps.projects.models import Round
from apps.rating.basis import scale_mark
from apps.rating.questions import factor_questions
from apps.rating.rounds import open_round_of, rates_alone

MOST_ITEMS = 200


def rating_asked(access: Access) -> dict[str, Any] | None:
    """What this person may rate a new failure mode on right now, if they may."""
    project = access.project
    round_ = open_round_of(project)
    is_in_round = access.can_rate and round_ is not None and round_.scope == Round.Scope.ALL
    if project.is_closed or not (is_in_round or rates_alone(access.member)):
        return None
    return {
        "basis": scale_mark(project),
        "round": round_ and round_.number,
        "questions": [
            asdict(question) | {"isNumbered": question.is_numbered}
            for question in factor_questions(project)
        ],
    }


def items_in_use(access: Access) -> list[str]:
    rows = access.project.failure_modes.exclude(item="").order_by("item")
    typed = rows.values_list("item", flat=True).distinct()[:MOST_ITEMS]
    return sorted({*typed, *access.project.offered_departments}, key=sort_key)
