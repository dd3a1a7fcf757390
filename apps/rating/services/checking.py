"""From an answer as it was sent to the fields of its row. `place` names it in a refusal."""

from collections.abc import Collection, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.library.risk_models.base import WordedModel
from apps.projects.checks import tidy
from apps.scoring.scales import ACTION_SCORES

Answer = Mapping[str, Any]


def check_keys(answer: Answer, known: Collection[str], place: str) -> None:
    for key in answer:
        if key not in known:
            message = _("This is not asked. The keys are: %(keys)s.") % {"keys": ", ".join(known)}
            raise Invalid(message, place=place + ascii(key)[1:-1][: limits.KEY_LENGTH])


def factor_fields(answer: Answer, model: WordedModel, place: str) -> dict[str, Any]:
    check_keys(answer, [*model.rules.factor_keys, "note"], place)
    fields: dict[str, Any] = {
        factor.field: factor.position_of(answer[factor.key], place=place + factor.key)
        for factor in model.factors
        if factor.key in answer
    }
    if "note" in answer:
        if not isinstance(answer["note"], str | None):
            raise Invalid(_("A note must be text."), place=f"{place}note")
        fields["note"] = tidy(answer["note"] or "")
    return fields


def checked_scores(
    answer: Answer, criteria: Collection[str], place: str
) -> dict[str, float | None]:
    check_keys(answer, criteria, place)
    for key, score in answer.items():
        if score is not None and (isinstance(score, bool) or score not in ACTION_SCORES):
            raise Invalid(_("A score is 0, 0.25, 0.5, 0.75 or 1."), place=place + key)
    return {key: None if score is None else float(score) for key, score in answer.items()}
