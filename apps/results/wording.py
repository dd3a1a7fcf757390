"""What people read in place of the result's keys."""

from collections.abc import Mapping, Sequence

from django.utils.formats import number_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from apps.library.builtin import ACTION_CRITERIA, COMPETENCE_CRITERIA

NO_SCORE = "–"

METHOD_NAMES = {
    "rpn1": _("RPN1"),
    "rpn2": _("RPN2"),
    "rpn3": _("RPN3"),
    "classic": _("Classic RPN"),
    "grey_equal": _("Grey, equal weights"),
    "grey_fuzzy_ahp": _("Grey, fuzzy AHP"),
    "fuzzy_topsis": _("Fuzzy TOPSIS"),
    "promethee": _("PROMETHEE"),
    "ahp_rpn": _("AHP-RPN"),
    "action_priority": _("Action priority"),
}

METHOD_SUMMARIES = {
    "rpn1": _("The risk, from each member's own ratings and weights. Lower is more urgent."),
    "rpn2": _("The burden of the corrective action. Lower is sooner."),
    "rpn3": _("The order of work: the risk, adjusted by the burden. Lower is more urgent."),
    "classic": _("The product of the team's three values. Higher is more urgent."),
    "grey_equal": _(
        "Nearness to a harmless rating, with the factors weighing the same. Lower is more urgent."
    ),
    "grey_fuzzy_ahp": _(
        "Nearness to a harmless rating, with the team's pooled weights. Lower is more urgent."
    ),
    "fuzzy_topsis": _("Nearness to the worst possible case. Higher is more urgent."),
    "promethee": _("How far it outranks the other failure modes. Higher is more urgent."),
    "ahp_rpn": _("Classic RPN times its priority within the shortlist. Higher is more urgent."),
    "action_priority": _("High, medium or low, from a table that puts severity first."),
}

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


def format_score(score: float | str | None, places: int = 4) -> str:
    """Rounded, in the reader's number format. Django's own formatter would truncate."""
    if score is None:
        return NO_SCORE
    if isinstance(score, str):
        return score
    return number_format(f"{score:z.{places}f}", places)


def format_number(value: float) -> str:
    """A setting or a level's value: to four places at most, without trailing zeros."""
    return number_format(f"{value:z.4f}".rstrip("0").rstrip("."))


def listed(names: Sequence[str], *, most: int = 10, total: int | None = None) -> str:
    """`total` is for a list that was cut short already."""
    shown = names[:most]
    rest = (len(names) if total is None else total) - len(shown)
    if not rest:
        return ", ".join(shown) or NO_SCORE
    text = ngettext("%(names)s and %(count)d more", "%(names)s and %(count)d more", rest)
    return text % {"names": ", ".join(shown), "count": rest}
