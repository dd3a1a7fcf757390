"""The verdict as plain JSON, for reports and revisions, and in words. It names no member."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.figures import listed
from apps.projects.models import Project
from apps.sensitivity.models import Analysis
from apps.sensitivity.outcomes import Json
from apps.sensitivity.selectors import analyses_of, verdict_of
from apps.sensitivity.verdict import Verdict
from apps.sensitivity.wording import what_was_tried

_GROUPS = ("urgent", "borderline", "one_person", "rated_again")
_SIMULATED_ROWS = 50
_SIMULATED_KEYS = ("ref", "rank", "p5", "p50", "p95", "top_share", "act_now_share")


def summary_of(project: Project) -> Json | None:
    """None unless an analysis has finished on the project's present data."""
    verdict = verdict_of(project, [a for a in analyses_of(project) if not a.outdated])
    if verdict is None:
        return None
    simulation = next((a for a in verdict.analyses if a.kind == Analysis.Kind.SIMULATION), None)
    simulated = simulation.result["failure_modes"] if simulation and simulation.result else []
    return {
        "analyses": [
            {
                "kind": analysis.kind,
                "settings": analysis.settings,
                "seed": analysis.seed,
                "finished_at": analysis.finished_at and analysis.finished_at.isoformat(),
            }
            for analysis in verdict.analyses
        ],
        **_groups(verdict),
        "simulation": [
            {key: row[key] for key in _SIMULATED_KEYS}
            for row in simulated[:_SIMULATED_ROWS]
            if row["rank"]
        ],
        "top": simulation.settings["top"] if simulation else None,
    }


def narrowed_summary(summary: Json | None, refs: set[str]) -> Json | None:
    """What it says of these failure modes."""
    if not summary:
        return None
    groups = (key for key in (*_GROUPS, "still_urgent") if key in summary)
    kept = {key: [ref for ref in summary[key] if ref in refs] for key in groups}
    return summary | kept | {"simulation": [r for r in summary["simulation"] if r["ref"] in refs]}


def _groups(verdict: Verdict) -> Json:
    groups = {key: [row["ref"] for row in getattr(verdict, key)] for key in _GROUPS}
    return groups | {"still_urgent": [row["ref"] for row in verdict.rated_again if row["act_now"]]}


def summary_sentences(summary: Json | None) -> list[str]:
    if not summary:
        return []
    analyses = summary["analyses"]
    answers = _answers({analysis["kind"] for analysis in analyses}, summary)
    return [
        *answers.values(),
        *(what_was_tried(a["kind"], a["settings"], a["seed"]) for a in analyses),
    ]


def verdict_sentences(verdict: Verdict) -> dict[str, str]:
    """By the name of the verdict's group."""
    return _answers({analysis.kind for analysis in verdict.analyses}, _groups(verdict))


def _answers(kinds: set[str], groups: Json) -> dict[str, str]:
    """It says nothing on a question that no analysis looked into."""
    sentences = {"urgent": _urgent(groups["urgent"])}
    if kinds - {Analysis.Kind.MEMBERS}:
        sentences["borderline"] = _borderline(groups["borderline"])
    if Analysis.Kind.MEMBERS in kinds:
        sentences["one_person"] = _one_person(groups["one_person"])
    if groups.get("rated_again"):  # release 1.0 froze no such group
        sentences["rated_again"] = _rated_again(groups["rated_again"], groups["still_urgent"])
    return sentences


def _rated_again(refs: list[str], still_urgent: list[str]) -> str:
    sentence = ngettext(
        "%(count)d failure mode is left out, since it was rated again after an action: %(refs)s.",
        "%(count)d failure modes are left out, since they were rated again after an action: "
        "%(refs)s.",
        len(refs),
    ) % _named(refs)
    if not still_urgent:
        return sentence
    return f"{sentence} {_('Still “act now”: %(refs)s.') % _named(still_urgent)}"


def _urgent(refs: list[str]) -> str:
    if not refs:
        return _("No failure mode stays “act now” under every assumption tried.")
    return ngettext(
        "%(count)d failure mode is “act now” under every assumption tried: %(refs)s.",
        "%(count)d failure modes are “act now” under every assumption tried: %(refs)s.",
        len(refs),
    ) % _named(refs)


def _borderline(refs: list[str]) -> str:
    if not refs:
        return _("No failure mode is borderline.")
    return ngettext(
        "%(count)d failure mode is borderline, and could fall on either side of the threshold: "
        "%(refs)s.",
        "%(count)d failure modes are borderline, and could fall on either side of the threshold: "
        "%(refs)s.",
        len(refs),
    ) % _named(refs)


def _one_person(refs: list[str]) -> str:
    if not refs:
        return _("No failure mode's priority depends on one person.")
    return ngettext(
        "The priority of %(count)d failure mode depends on one person: %(refs)s.",
        "The priority of %(count)d failure modes depends on one person: %(refs)s.",
        len(refs),
    ) % _named(refs)


def _named(refs: list[str]) -> dict[str, object]:
    return {"count": len(refs), "refs": listed(refs, most=30)}
