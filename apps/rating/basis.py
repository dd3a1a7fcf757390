"""What an answer was given for: the scale, and the wording of its subject, as a short mark."""

import hashlib
import json

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.errors import Conflict
from apps.projects.models import FailureMode, Project
from apps.scoring.risk_models import RISK_MODELS

WORDING_FIELDS = tuple(name for name in FailureMode.TEXT_FIELDS if name not in ("ref", "notes"))


def scale_mark(project: Project) -> str:
    """The same in every language. The kind chooses how a built-in scale words severity."""
    wording = project.scale_definition or project.kind == Project.Kind.WORKPLACE
    parts = [project.rating_scale, wording, project.action_criteria_definition]
    if RISK_MODELS[project.risk_model].has_own_levels:
        levels = (project.model_definition or {}).get("levels")
        parts += [project.risk_model, levels, project.fatal_severity]
    return _digest(*parts)


def basis_of(scale: str, subject: FailureMode | Action) -> str:
    is_action = isinstance(subject, Action)
    failure_mode = subject.failure_mode if isinstance(subject, Action) else subject
    texts = [getattr(failure_mode, name) for name in WORDING_FIELDS]
    return f"{scale}.{_digest(texts, is_action and str(subject))}"


def require_same_scale(project: Project, basis: str | None) -> None:
    if basis is not None and basis.partition(".")[0] != scale_mark(project):
        message = _("The scale changed after this answer was given. Rate it again on the new one.")
        raise Conflict(message, code="scale_changed")


def require_basis(project: Project, subject: FailureMode | Action, basis: str | None) -> None:
    require_same_scale(project, basis)
    if basis is not None and basis != basis_of(scale_mark(project), subject):
        message = _("This was reworded before the answer arrived. It now reads: %(text)s")
        raise Conflict(message % {"text": str(subject)[:200]}, code="reworded")


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]
