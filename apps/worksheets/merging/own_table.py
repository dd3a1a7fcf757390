"""Knows our own table when it comes back without the header cells that describe it.

It is then read as exactly as a full export: no column is guessed, and no blank means "as above".
"""

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core import limits
from apps.core.vocabulary import words_of
from apps.exchange.studyfile.schema import FORMAT, Settings
from apps.exchange.studyfile.versions import version_needed
from apps.projects.models import FailureMode, Project
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.sheet import Workbook
from apps.worksheets.reading.columns import (
    AFTER,
    RATING_ROLES,
    ROLES,
    SCORE_ROLES,
    STRUCTURE_ROLES,
    roles_under,
)
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.saved import Json, SavedProject, header_row
from apps.worksheets.reading.study import TEAM

_OPTIONAL_ROLES = (*FailureMode.SHOWN_ONLY_IN, *STRUCTURE_ROLES, "action_kind")
_TEXT_ROLES = (
    "ref",
    *(key for key in TEXT_KEYS if key not in _OPTIONAL_ROLES),
    "action",
    "owner",
    "due",
    "status",
)


def describe_own_table(project: Project, workbook: Workbook) -> None:
    for sheet in workbook.sheets:
        header = sheet.rows.get(0, {})
        if len(header) < len(_TEXT_ROLES) or header_row(sheet) is not None:
            continue
        for language, _name in settings.LANGUAGES:
            with translation.override(language), words_of():
                described = _described(project, list(map(one_line, header.values())))
            if described:
                end = max(max(row) for row in sheet.rows.values()) + 1
                header.update(enumerate(described.as_cells(), start=end))
                break


def _described(project: Project, headers: list[str]) -> SavedProject | None:
    labels = {role: str(label) for role, label in roles_under(project.worded_model).items()}
    columns = {labels[role]: role for role in _TEXT_ROLES}
    if not columns.keys() <= set(headers):
        return None
    columns |= {labels[role]: role for role in _OPTIONAL_ROLES if labels[role] in headers}
    factors = [factor.key for factor in project.worded_model.factors]
    rated = {labels[key + stage]: key + stage for key in factors for stage in ("", AFTER)}
    criteria = (one_line(each.name) for each in project.action_criteria)
    rated |= dict(zip(criteria, SCORE_ROLES, strict=False))
    of_other_models = tuple(str(ROLES[role]) for role in RATING_ROLES)
    ids: dict[str, str] = {}
    for header in (header for header in headers if header not in columns):
        fitting = (label for label in rated if f"{header} (".startswith(f"{label} ("))
        if label := max(fitting, key=len, default=""):
            name = header[len(label) + 2 : -1].strip()[: limits.NAME_LENGTH]
            is_short = len(name) <= limits.KEY_LENGTH and name != TEAM
            key = ids.setdefault(name, (name or TEAM) if is_short else f"#{len(ids) + 1}")
            columns[header] = f"{rated[label]}:{key}"
        elif header.startswith(of_other_models):
            return None
    roles = {choice.partition(":")[0] for choice in columns.values()}
    if not roles.issuperset(factors) or len(ids) > limits.MEMBERS:
        return None
    statuses = {str(label): status for status, label in Action.Status.choices}
    return SavedProject(
        columns, statuses, _bare_study(project, ids), is_guarded=True, is_table_alone=True
    )


def _bare_study(project: Project, ids: dict[str, str]) -> Json:
    """Only what reading the ratings takes."""
    study = {
        "name": project.name,
        "kind": project.kind,
        "settings": {name: getattr(project, name) for name in Settings.model_fields},
        "scale": project.scale_definition,
        "model": project.model_definition,
        "action_criteria": project.action_criteria_definition,
        "members": [{"id": key, "name": name or _("FMEA team")} for name, key in ids.items()],
        "failure_modes": [],
    }
    return study | {"format": FORMAT, "version": version_needed(study)}
