"""Puts the failure modes that were read into a study file, with a team to own their ratings."""

from django.utils.translation import gettext as _

from apps.core import limits
from apps.exchange.studyfile.schema import FORMAT
from apps.exchange.studyfile.versions import version_needed
from apps.worksheets.grid.cells import one_line
from apps.worksheets.reading.columns import AFTER, SCORE_ROLES
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.restoring import restore
from apps.worksheets.reading.saved import Json
from apps.worksheets.reading.scales import Scale

TEAM = "team"
"""The member who owns the ratings of a worksheet that names nobody."""


def build_study(
    name: str,
    layout: Layout,
    scale: Scale,
    modes: list[Json],
    refs: list[str],
    more: Json,
    *,
    with_ratings: bool,
) -> Json:
    """`more` are further keys of the study."""
    raters = dict.fromkeys(label for mode in modes for label in mode.get("ratings", ()))
    before = list(raters) if layout.having("rater") else [*layout.blocks(), *raters]
    actions = [action for mode in modes for action in mode.get("actions", ())]
    given = (label for each in actions for label in each.get("ratings_after", ()))
    after = list(
        dict.fromkeys(given if layout.having("rater") else [*layout.blocks(AFTER), *given])
    )
    # One block after the action, beside several members' before it, speaks for them all.
    is_shared = len(after) == 1 and after[0] not in before and not layout.project
    labels = [*before, *(c.member for c in layout.having(*SCORE_ROLES))]
    ids = _member_ids(labels if is_shared and labels else labels + after)
    is_rated = has_ratings(modes)
    for mode in modes:
        _name_raters(mode, ids, is_shared)
    study: Json = {
        "format": FORMAT,
        "version": 1,
        "name": one_line(name)[: limits.NAME_LENGTH].strip() or _("Imported worksheet"),
        "stage": "discussion" if is_rated else "setup",
        **scale.study_keys,
        "members": [
            {"id": key, "name": label[: limits.NAME_LENGTH] or _("FMEA team")}
            for label, key in ids.items()
            if is_rated
        ],
        "failure_modes": modes,
        **more,
    }
    if layout.project:
        study = restore(layout.project, study, refs, with_ratings=with_ratings)
        if scale.study_keys["settings"].get("risk_model") is None:
            return study
        study["model"] = None  # it worded the bands of the model that was exported
    return study | {"version": max(study["version"], version_needed(study))}


def has_ratings(modes: list[Json]) -> bool:
    subjects = (each for mode in modes for each in (mode, *mode.get("actions", ())))
    return any(each.get("ratings") or each.get("ratings_after") for each in subjects)


def _member_ids(labels: list[str]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for number, label in enumerate(dict.fromkeys(labels), start=1):
        key = label[: limits.KEY_LENGTH] or TEAM
        ids[label] = f"{key[: limits.KEY_LENGTH - 5]}-{number}" if key in ids.values() else key
    return ids


def _name_raters(mode: Json, ids: dict[str, str], after_is_shared: bool) -> None:
    for subject in (mode, *mode.get("actions", ())):
        for key in subject.keys() & {"ratings", "ratings_after"}:
            given = subject[key]
            if key == "ratings_after" and after_is_shared:
                subject[key] = dict.fromkeys(ids.values(), *given.values())
            else:
                subject[key] = {ids[label]: rating for label, rating in given.items()}
