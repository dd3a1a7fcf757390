"""A result's warnings as sentences in the reader's language."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext_lazy

from apps.core.figures import format_score, listed
from apps.library.risk_models.factors import FACTORS
from apps.results.hybrid.warnings import CROSSING_REASONS, SENTENCES
from apps.results.methods import METHOD_NAMES
from apps.results.schema import Names, StudyResult
from apps.results.wording import criterion_name

_SENTENCES = {
    **SENTENCES,
    "unrated": ngettext_lazy(
        "%(count)d failure mode is unrated, which does not mean safe: %(refs)s.",
        "%(count)d failure modes are unrated, which does not mean safe: %(refs)s.",
        "count",
    ),
    "partly_rated": ngettext_lazy(
        "%(count)d failure mode lacks a full rating from some members, "
        "so the others share their weight: %(refs)s.",
        "%(count)d failure modes lack a full rating from some members, "
        "so the others share their weight: %(refs)s.",
        "count",
    ),
    "action_partly_rated": ngettext_lazy(
        "%(count)d failure mode has an action that some members have not fully scored; "
        "only full sets of scores count: %(refs)s.",
        "%(count)d failure modes have an action that some members have not fully scored; "
        "only full sets of scores count: %(refs)s.",
        "count",
    ),
    "after_partly_rated": ngettext_lazy(
        "%(count)d failure mode was rated again by only part of the team after its action; "
        "only full ratings count: %(refs)s.",
        "%(count)d failure modes were rated again by only part of the team after their actions; "
        "only full ratings count: %(refs)s.",
        "count",
    ),
    "direct_weights_unused": gettext_lazy(
        "Direct member weights are not used: every member needs one, and not all may be zero."
    ),
    "equal_member_weights": gettext_lazy(
        "All members have equal weight, because competence scores are missing for %(members)s."
    ),
    "failed_test": gettext_lazy(
        "A knowledge test was not passed, and that gives no competence score. Votes count the same "
        "until it is passed after training, or the facilitator enters direct weights."
    ),
    "weightless_members": gettext_lazy(
        "The ratings of %(members)s have weight 0 and change no score."
    ),
    "no_expert": gettext_lazy(
        "No expert has compared all the competence criteria, so they have equal weight."
    ),
    "expert_incomplete": gettext_lazy(
        "%(person)s has not compared all the competence criteria and is left out of their weights."
    ),
    "equal_action_weights": gettext_lazy(
        "The action criteria have equal weight for %(members)s, "
        "whose comparisons are missing or incomplete."
    ),
    "inconsistent": gettext_lazy(
        "The comparisons by %(person)s are inconsistent (consistency ratio %(ratio)s, above 0.10). "
        "The answer most at odds with the others is “%(first)s” against “%(second)s”."
    ),
    "factor_ignored": gettext_lazy("%(factor)s has weight 0 and is ignored by: %(methods)s."),
    "shortlist_too_long": gettext_lazy(
        "AHP-RPN is empty: its shortlist holds %(count)d failure modes and the limit is %(limit)d."
    ),
    "shortlist_incomplete": gettext_lazy(
        "AHP-RPN leaves out %(members)s, whose comparisons of the shortlist are incomplete."
    ),
    "shortlist_not_compared": gettext_lazy(
        "Nobody has compared the whole shortlist, so AHP-RPN gives its entries equal priority."
    ),
    "single_row": gettext_lazy(
        "Only one failure mode is rated, so there is nothing to rank it against."
    ),
    "constant_factor": gettext_lazy(
        "%(factor)s is the same for every failure mode, so it cannot tell them apart."
    ),
    "ties": gettext_lazy("Some failure modes tie and share a rank in: %(methods)s."),
}


def warning_sentences(document: StudyResult) -> list[str]:
    """One sentence for each of the document's `warning_details`, in the same order."""
    return [
        _SENTENCES[detail["code"]] % _in_words(detail, document["names"])
        for detail in document["warning_details"]
    ]


def _in_words(detail: dict[str, Any], names: Names) -> dict[str, Any]:
    words = dict(detail)
    if "refs" in detail:
        words["refs"] = listed(detail["refs"], most=len(detail["refs"]), total=detail["count"])
    if "members" in detail:
        words["members"] = ", ".join(names["members"][key] for key in detail["members"])
    if "member" in detail:
        words["person"] = names["members"][detail["member"]]
    if "expert" in detail:
        words["person"] = _expert_name(detail["expert"], names["experts"])
    if "factor" in detail:
        words["factor"] = FACTORS[detail["factor"]].name
    if "methods" in detail:
        words["methods"] = "; ".join(str(METHOD_NAMES[key]) for key in detail["methods"])
    if "reasons" in detail:
        words["reasons"] = " ".join(str(CROSSING_REASONS[key]) for key in detail["reasons"])
    if "answer" in detail:
        words["ratio"] = format_score(detail["ratio"], 3)
        words["first"], words["second"] = (
            _compared_name(key, detail["subject"], names) for key in detail["answer"][:2]
        )
    return words


def _expert_name(position: int, names: Sequence[str]) -> str:
    if position < len(names):
        return names[position]
    return _("Expert %(number)d") % {"number": position + 1}


def _compared_name(key: str, subject: str, names: Names) -> str:
    if subject == "factors":
        return str(FACTORS[key].name)
    return key if subject == "shortlist" else criterion_name(key, names["criteria"])
