"""Puts the failure modes that were read into a study file, with a team to own their ratings."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.values import Scale

Json = dict[str, Any]

TEAM = "team"
"""The member who owns the ratings of a worksheet that names nobody."""


def saved_scale(project: object) -> Scale | None:
    return None


def build_study(name: str, layout: Layout, scale: Scale, modes: list[Json]) -> Json:
    labels = list(layout.blocks())
    ids = member_ids(labels)
    for mode in modes:
        _name_raters(mode, ids)
    has_ratings = any("ratings" in mode for mode in modes)
    return {
        "format": "fmea-study",
        "version": 1,
        "name": " ".join(name.split())[: limits.NAME_LENGTH].strip() or _("Imported worksheet"),
        "stage": "discussion" if has_ratings else "setup",
        "settings": {"rating_scale": scale.key},
        "members": [
            {"id": ids[label], "name": label[: limits.NAME_LENGTH] or _("FMEA team")}
            for label in labels
            if has_ratings
        ],
        "failure_modes": modes,
    }


def member_ids(labels: list[str]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for number, label in enumerate(labels, start=1):
        key = label[: limits.KEY_LENGTH].strip() or TEAM
        ids[label] = f"{key[: limits.KEY_LENGTH - 5]}-{number}" if key in ids.values() else key
    return ids


def _name_raters(mode: Json, ids: dict[str, str]) -> None:
    if "ratings" in mode:
        mode["ratings"] = {ids[label]: rating for label, rating in mode["ratings"].items()}
    for action in mode.get("actions", ()):
        for key in action.keys() & {"ratings", "ratings_after"}:
            given = action[key]
            # One block after the action, beside several members' before it, speaks for them all.
            action[key] = {
                member: given.get(label) or given[""]
                for label, member in ids.items()
                if label in given or "" in given
            }
