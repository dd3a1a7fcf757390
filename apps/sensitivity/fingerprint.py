"""Whether an analysis still describes the project.

The project's version also rises for what no analysis reads, such as an action's owner or date.
"""

from datetime import datetime
from functools import lru_cache
from hashlib import sha256

import numpy as np

from apps.projects.models import Project
from apps.results.loading import LoadedStudy, load_study


def fingerprint(loaded: LoadedStudy) -> str:
    study, actions = loaded.study, loaded.study.actions
    scored = ~actions.dropped & ~np.isnan(actions.scores).all(axis=(0, 2))
    described = (
        (study.settings, study.members, study.experts),
        (study.action_criteria, study.competence_criteria),
        (loaded.failure_mode_ids, study.refs, loaded.labels.names, loaded.labels.members),
    )
    digest = sha256(ascii(described).encode())
    for array in (study.ratings, actions.rows[scored], actions.scores[:, scored]):
        digest.update(array.tobytes())
    return digest.hexdigest()


def present_fingerprint(project: Project) -> str:
    return _read_once(project.pk, project.version, project.updated_at)


@lru_cache(maxsize=256)
def _read_once(project_id: int, version: int, updated_at: datetime) -> str:
    """The last two arguments only key the cache."""
    return fingerprint(load_study(project_id))
