"""What one finished analysis found, in sentences."""

import math
from collections.abc import Callable, Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.figures import format_number, listed
from apps.sensitivity.models import Analysis
from apps.sensitivity.outcomes import FIRM_SHARE, Json
from apps.sensitivity.wording import percent, what_was_tried


def answer_sentences(analysis: Analysis, result: Json) -> list[str]:
    return list(_ANSWERS[analysis.kind](result, analysis.settings))


def _scenarios(result: Json, settings: Json) -> Iterator[str]:
    yield _tipped(result["tipped"], _("No scenario changes which failure modes are “act now”."))
    yield _first_place(result, result["scenarios"])


def _sweeps(result: Json, settings: Json) -> Iterator[str]:
    yield what_was_tried(Analysis.Kind.SWEEPS, settings, None)
    yield _tipped(result["tipped"], _("That leaves the “act now” list as it is."))
    counts = [bounds["act_now"] for bounds in result["bounds"]]
    if min(counts) != max(counts):
        yield _(
            "The grey bounds matter: with the same threshold, they put from %(least)d to %(most)d "
            "failure modes on the “act now” list."
        ) % {"least": min(counts), "most": max(counts)}


def _members(result: Json, settings: Json) -> Iterator[str]:
    if len(result["members"]) == 1:
        yield _("Only one person has rated, so every priority rests on their judgement.")
        return
    yield _tipped(result["tipped"], _("Leaving any one member out changes no priority."))
    if alone := result["rated_alone"]:
        yield ngettext(
            "%(count)d failure mode has ratings from one person only: %(refs)s.",
            "%(count)d failure modes have ratings from one person only: %(refs)s.",
            len(alone),
        ) % {"count": len(alone), "refs": listed(alone)}
    if result["members"]:  # an anonymous project shows none
        yield _first_place(result, result["members"])


def _simulation(result: Json, settings: Json) -> Iterator[str]:
    def sure_of(share: str) -> list[str]:
        rows = result["failure_modes"]
        return [row["ref"] for row in rows if row["rank"] and row[share] >= FIRM_SHARE]

    firm = {"share": percent(FIRM_SHARE), "top": settings["top"]}
    if urgent := sure_of("act_now_share"):
        yield ngettext(
            "%(count)d failure mode is “act now” in at least %(share)s of the draws: %(refs)s.",
            "%(count)d failure modes are “act now” in at least %(share)s of the draws: %(refs)s.",
            len(urgent),
        ) % (firm | {"count": len(urgent), "refs": listed(urgent)})
    else:
        yield _("No failure mode is “act now” in at least %(share)s of the draws.") % firm
    yield _tipped(
        result["tipped"], _("Every priority holds in at least %(share)s of the draws.") % firm
    )
    if leaders := sure_of("top_share"):
        text = _("In the top %(top)d in at least %(share)s of the draws: %(refs)s.")
        yield text % (firm | {"refs": listed(leaders)})


_ANSWERS: dict[str, Callable[[Json, Json], Iterator[str]]] = {
    Analysis.Kind.SCENARIOS: _scenarios,
    Analysis.Kind.SWEEPS: _sweeps,
    Analysis.Kind.MEMBERS: _members,
    Analysis.Kind.SIMULATION: _simulation,
}


def _tipped(refs: Sequence[str], if_none: str) -> str:
    if not refs:
        return if_none
    return ngettext(
        "%(count)d failure mode could fall on the other side of the threshold: %(refs)s.",
        "%(count)d failure modes could fall on the other side of the threshold: %(refs)s.",
        len(refs),
    ) % {"count": len(refs), "refs": listed(refs)}


def _first_place(result: Json, variations: Sequence[Json]) -> str:
    plain = result["plain"]
    first = {"refs": listed(plain["first"], total=plain["first_count"]), "all": len(variations)}
    lost = sum(not set(plain["first"]) <= set(varied["first"]) for varied in variations)
    if not lost:
        return _("First place stays with %(refs)s throughout.") % first
    return ngettext(
        "First place goes to %(refs)s now, and changes hands in %(count)d case of %(all)d.",
        "First place goes to %(refs)s now, and changes hands in %(count)d cases of %(all)d.",
        lost,
    ) % (first | {"count": lost})


def sweep_sentences(sweep: Json) -> list[str]:
    points, current = sweep["points"], sweep["current"]
    whole = [points[0]["value"], points[-1]["value"]]
    return [
        _("First place holds over the whole range.")
        if sweep["first_holds"] == whole
        else _("First place holds from %(low)s to %(high)s.")
        % _ends(sweep["first_holds"], current),
        _("The “act now” list holds over the whole range.")
        if sweep["act_now_holds"] == whole
        else _("The “act now” list holds from %(low)s to %(high)s.")
        % _ends(sweep["act_now_holds"], current),
    ]


def _ends(ends: Sequence[float], current: float) -> dict[str, str]:
    """Rounded inwards, so that the answer does hold at the ends as printed."""
    low = math.ceil(round(ends[0] * 1000, 6)) / 1000
    high = math.floor(round(ends[1] * 1000, 6)) / 1000
    return {"low": format_number(min(low, current)), "high": format_number(max(high, current))}
