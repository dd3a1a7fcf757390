"""What people read in place of the result's keys."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _

from apps.core.figures import format_number
from apps.library.builtin import ACTION_CRITERIA, COMPETENCE_CRITERIA
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.factors import factor_list
from apps.results.schema import FailureModeResult

PRIORITY_LABELS = {"act_now": _("Act now"), "planned": _("Planned"), "unrated": _("Unrated")}

RISK_HAS_CHANGED = _("This risk has changed since you read it. Check it, then send this again.")

ACTION_PRIORITY_LABELS = {"H": _("High"), "M": _("Medium"), "L": _("Low")}


MEMBER_BASIS_SENTENCES = {
    "direct": _("The facilitator set each member's weight."),
    "competence": _("Each member's weight comes from their competence scores."),
    "equal": _("All members weigh the same."),
}


def criterion_name(key: str, own_names: Mapping[str, str]) -> str:
    """The project's own name for a criterion, or else the built-in one."""
    built_in = ACTION_CRITERIA.get(key) or COMPETENCE_CRITERIA.get(key)
    return own_names.get(key) or (str(built_in[0]) if built_in else key)


def why_overlooked(row: FailureModeResult, model: WordedModel) -> str:
    """In one sentence, or empty for a failure mode that is not."""
    if not row["overlooked"]:
        return ""
    team = row["today"]["team"]
    values = factor_list(
        f"{factor.name} {format_number(round(team[factor.key] or 0, 2))}"
        for factor in model.factors
    )
    return _(
        "The team rated %(values)s, which gives action priority H (high), but this project's "
        "risk model does not say “Act now”."
    ) % {"values": values}


def band_name(key: str | None, model: WordedModel) -> str:
    return str(model.bands[key].name if key else PRIORITY_LABELS["unrated"])
