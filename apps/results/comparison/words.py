"""Where the methods agree and where they part, in sentences for the page and the reports."""

from collections.abc import Iterator, Sequence

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.figures import format_score, listed
from apps.results.comparison.ranks import FULL_RANKINGS, ComparedRow, MethodComparison
from apps.results.methods import METHOD_NAMES

CLOSE_AGREEMENT = 0.9
"""Spearman's ρ from which two orders count as much the same."""
_MOST_PARTINGS = 3
_NAME_LENGTH = 80


def comparison_sentences(comparison: MethodComparison) -> list[str]:
    return agreement_sentences(comparison) + parting_sentences(comparison)


def agreement_sentences(comparison: MethodComparison) -> list[str]:
    rated, top = _rated(comparison), comparison["top"]
    if not rated:
        return []
    if len(rated) == 1:
        return [_("Only one failure mode is rated, so there are no orders to compare.")]
    common_top = [_common_top(rated, top)] if top > 1 else []
    return [*common_top, _first_place(rated), *_likeness(comparison)]


def parting_sentences(comparison: MethodComparison) -> list[str]:
    """About those that only some methods put on top: far down the list, a gap matters little."""
    rated, top = _rated(comparison), comparison["top"]
    contested = [row for row in rated if (row["best"] or 0) <= top < (row["worst"] or 0)]
    contested.sort(key=spread, reverse=True)
    sentences = [_parting(row) for row in contested[:_MOST_PARTINGS]]
    waiting = [
        r["ref"] for r in rated if r["action_priority"] == "H" and r["priority"] == "planned"
    ]
    if waiting:
        text = ngettext(
            "%(count)d failure mode has a high action priority, though %(name)s lets it wait: "
            "%(refs)s.",
            "%(count)d failure modes have a high action priority, though %(name)s lets them wait: "
            "%(refs)s.",
            len(waiting),
        )
        sentences.append(
            text % {"count": len(waiting), "refs": listed(waiting), "name": _deciding(comparison)}
        )
    return sentences


def spread(row: ComparedRow) -> int:
    return (row["worst"] or 0) - (row["best"] or 0)


def _rated(comparison: MethodComparison) -> list[ComparedRow]:
    return [row for row in comparison["failure_modes"] if row["best"]]


def _first_place(rated: Sequence[ComparedRow]) -> str:
    agreed = [row for row in rated if row["worst"] == 1]
    if len(agreed) == 1:
        return _("Every method puts %(ref)s (%(name)s) first.") % _named(agreed[0])
    if agreed:
        return _("Under every method these share first place: %(refs)s.") % {
            "refs": listed([row["ref"] for row in agreed])
        }
    return _("The methods differ on first place. It goes to one of these: %(refs)s.") % {
        "refs": listed([row["ref"] for row in rated if row["best"] == 1])
    }


def _common_top(rated: Sequence[ComparedRow], top: int) -> str:
    refs = [row["ref"] for row in rated if (row["worst"] or 0) <= top]
    if not refs:
        return _("No failure mode is in the top %(top)d of every method.") % {"top": top}
    return ngettext(
        "%(count)d failure mode is in the top %(top)d of every method: %(refs)s.",
        "%(count)d failure modes are in the top %(top)d of every method: %(refs)s.",
        len(refs),
    ) % {"count": len(refs), "top": top, "refs": listed(refs)}


def _likeness(comparison: MethodComparison) -> Iterator[str]:
    with_deciding = comparison["correlations"][comparison["methods"][0]]
    known = {key: rho for key in FULL_RANKINGS if (rho := with_deciding.get(key)) is not None}
    if not known:
        return
    furthest = min(known, key=known.__getitem__)
    if known[furthest] >= CLOSE_AGREEMENT:
        text = _(
            "Every method gives much the same order as %(name)s. The least alike is “%(method)s”, "
            "with a correlation of %(rho)s."
        )
    else:
        text = _("“%(method)s” departs furthest from %(name)s, with a correlation of %(rho)s.")
    names = {"name": _deciding(comparison), "method": METHOD_NAMES[furthest]}
    yield text % {**names, "rho": format_score(known[furthest], 2)}


def _deciding(comparison: MethodComparison) -> str:
    return str(METHOD_NAMES[comparison["methods"][0]])


def _parting(row: ComparedRow) -> str:
    def method_giving(rank: int | None) -> str:
        return next(str(METHOD_NAMES[key]) for key in FULL_RANKINGS if row["ranks"][key] == rank)

    return _(
        "%(ref)s (%(name)s) has rank %(best)d by “%(best_method)s”, "
        "but rank %(worst)d by “%(worst_method)s”."
    ) % {
        **_named(row),
        "best": row["best"],
        "worst": row["worst"],
        "best_method": method_giving(row["best"]),
        "worst_method": method_giving(row["worst"]),
    }


def _named(row: ComparedRow) -> dict[str, str]:
    return {"ref": row["ref"], "name": Truncator(row["name"]).chars(_NAME_LENGTH)}
