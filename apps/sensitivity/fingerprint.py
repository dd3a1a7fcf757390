"""Whether an analysis still describes the project.

The project's version also rises for what no analysis reads, such as an action's owner or date.
"""

from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np

from apps.projects.models import Project
from apps.results.loading import LoadedStudy, load_study
from apps.scoring.inputs import Member, OwnModel, Settings
from apps.scoring.scales import Band, Factor, Level, RatingScale

# Stored analyses hold the hash of this very text, so no name here may change.
_SPELLED: dict[type, tuple[str, str]] = {
    Settings: (
        "Settings",
        "rating_scale comparison_scale grey_bounds zeta rpn2_share rpn1_threshold rpn3_threshold "
        "factor_weights member_weighting",
    ),
    Member: (
        "Member",
        "key weight competence factor_comparisons action_comparisons failure_mode_comparisons",
    ),
    RatingScale: ("RatingScale", "key levels flag_from dispute_gap"),
    Level: ("Level", "key value triangle"),
    OwnModel: ("OwnModel", "factors bands flag_from"),
    Factor: ("Factor", "key levels"),
    Band: ("Band", "key act_now lowest"),
}
# These count only once changed, so an analysis from before them stays current.
_LATER_SETTINGS = ("risk_model", "classic_threshold", "on_boundary", "own")


def _spell(value: Any) -> str:
    if type(value) in _SPELLED:
        title, names = _SPELLED[type(value)]
        return f"{title}({', '.join(f'{n}={_spell(getattr(value, n))}' for n in names.split())})"
    if isinstance(value, list | tuple):
        brackets = "[%s]" if isinstance(value, list) else "(%s,)" if len(value) == 1 else "(%s)"
        return brackets % ", ".join(map(_spell, value))
    return ascii(value)


def fingerprint(loaded: LoadedStudy) -> str:
    study, actions, labels = loaded.study, loaded.study.actions, loaded.labels
    scored = ~actions.dropped & ~np.isnan(actions.scores).all(axis=(0, 2))
    described = (
        (study.settings, [*study.members], [*study.experts]),
        ([*study.action_criteria], [*study.competence_criteria]),
        (*map(tuple, (loaded.failure_mode_ids, study.refs, labels.names)), [*labels.members]),
        *(
            (name, value)
            for name in _LATER_SETTINGS
            if (value := getattr(study.settings, name)) != getattr(Settings, name)
        ),
    )
    digest = sha256(_spell(described).encode())
    for array in (study.counted_ratings, actions.rows[scored], actions.scores[:, scored]):
        digest.update(array.tobytes())
    if agreed := sorted(each.row for each in study.history.agreed_today):
        digest.update(ascii(agreed).encode())  # they slip as one, unlike ratings that are equal
    return digest.hexdigest()


def present_fingerprint(project: Project) -> str:
    return _read_once(project.pk, project.version, project.updated_at)


@lru_cache(maxsize=256)
def _read_once(project_id: int, version: int, updated_at: datetime) -> str:
    """The last two arguments only key the cache."""
    return fingerprint(load_study(project_id))
