"""What people read in place of the result's keys."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _

from apps.library.builtin import ACTION_CRITERIA, COMPETENCE_CRITERIA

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
