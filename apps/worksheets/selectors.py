"""Previews and exports. Nothing here changes a project."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext as _

from apps.core.collector import collector_paused
from apps.core.errors import Invalid, NotFound
from apps.core.snapshots import consistent_read
from apps.core.vocabulary import words_of
from apps.exchange.selectors import export_study, require_readable
from apps.exchange.studyfile.parser import parse_study
from apps.library import selectors as library
from apps.library.definitions import action_criteria
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.access import Access, Actor, Right, access_to, find
from apps.projects.models import Project
from apps.projects.services.projects import require_account
from apps.worksheets.merging.own_table import describe_own_table
from apps.worksheets.merging.plan import Plan
from apps.worksheets.merging.planning import plan_merge
from apps.worksheets.models import Upload
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.reader import Reading, read_worksheet
from apps.worksheets.writing.bounds import require_importable_file, require_importable_table
from apps.worksheets.writing.files import File, to_file
from apps.worksheets.writing.origin import origin_of
from apps.worksheets.writing.table import blank_table, study_table


@dataclass
class Preview:
    reading: Reading
    plan: Plan | None = None
    """What would change in an existing project. None for a new one, or if problems come first."""

    def as_json(self) -> dict[str, Any]:
        reading, layout, plan = self.reading, self.reading.layout, self.plan
        return {
            "format": reading.workbook.format,
            "encoding": reading.workbook.encoding,
            "sheet": layout.sheet.name,
            "sheets": [{"name": name, "rated_rows": n} for name, n in reading.sheets.items()],
            "header_rows": [at + 1 for at in layout.band],
            "columns": [
                {
                    "letter": c.letter,
                    "header": c.heading.text,
                    "role": c.chosen_as,
                    "member": c.member,
                }
                for c in layout.columns
            ],
            "sheets_read": reading.sheets_read,
            "risk_model": reading.model.key,
            "scale": reading.scale.key,
            "words": {
                f"{factor}:{word}": number
                for factor, words in reading.scale.words.items()
                for word, number in words.items()
            },
            "failure_modes": len(reading.rows),
            "structure": {
                part: len(nodes) for part, nodes in reading.study.get("structure", {}).items()
            },
            "rated": reading.rated_count,
            "can_import": not reading.problems and not (plan and plan.unsettled),
            "notes": [vars(note) for note in reading.notes.entries],
            "changes": plan
            and {
                **{key: plan.counts[key] for key in ("added", "changed", "unchanged", "absent")},
                "differences": [difference._asdict() for difference in plan.differences],
                "clashes": [clash._asdict() for clash in plan.clashes],
                "fingerprint": plan.fingerprint,
            },
        }


def preview_new(
    user: Actor,
    data: bytes,
    choices: Choices | None = None,
    *,
    filename: str = "",
    on_page: bool = False,
) -> Preview:
    require_account(user)
    reading = read_for_new_project(data, choices, filename, on_page=on_page)
    if reading.is_export and not reading.problems:  # an edit can contradict the rest of it
        try:
            parse_study(reading.study)
        except Invalid as refusal:
            reading.notes.problem(refusal.code, str(refusal))
    return Preview(reading)


def preview_merge(
    user: Actor,
    project_id: int,
    data: bytes,
    choices: Choices | None = None,
    *,
    settle: Mapping[str, str] | None = None,
) -> Preview:
    access = access_to(user, project_id, Right.FACILITATE)
    reading = read_for_project(access, data, choices)
    with consistent_read():
        return compare(access_to(user, project_id, Right.FACILITATE), reading, settle or {})


def read_for_new_project(
    data: bytes, choices: Choices | None, filename: str, *, on_page: bool = False
) -> Reading:
    """The page shows its guess before anything is stored, so it may guess more."""
    scale = choices.scale if choices else ""
    return read_worksheet(
        data,
        choices,
        name=PurePath(filename).stem,
        criteria=[each.key for each in action_criteria(library.action_criteria_definition())],
        own_scale=library.scale_definition(scale)
        if scale in dict(library.scale_choices())
        else None,
        trust_header_scale=True,
        guess_areas=on_page,
    )


def read_for_project(access: Access, data: bytes, choices: Choices | None) -> Reading:
    project = access.project
    criteria = [criterion.key for criterion in project.action_criteria]
    if not project.is_structured:  # its rows have nothing to stand under
        choices = (choices or Choices()).model_copy(update={"structure": "flat"})
    return read_worksheet(
        data,
        choices,
        into=project.worded_model,
        criteria=criteria,
        prepare=partial(describe_own_table, project),
    )


def compare(access: Access, reading: Reading, settle: Mapping[str, str]) -> Preview:
    if access.project.is_blind and reading.has_ratings:
        reading.notes.problem(
            "blind", _("Rating is under way, so ratings cannot be imported until the reveal.")
        )
    return Preview(reading, None if reading.problems else plan_merge(access, reading, settle))


def upload_of(user: Actor, upload_id: int, *, lock: bool = False) -> Upload:
    uploads = Upload.objects.filter(user=user.pk)
    try:
        return find(uploads.select_for_update().defer("content") if lock else uploads, upload_id)
    except NotFound:
        raise NotFound(_("This upload has expired. Please choose the file again.")) from None


@collector_paused()
def export_worksheet(
    user: Actor, project_id: int, file_format: str = "xlsx", *, table_only: bool = False
) -> File:
    """Even the table alone ties ratings to names, so only those get it who get the study file."""
    with consistent_read():
        study, project = export_study(user, project_id), access_to(user, project_id).project
        origin = None if table_only else origin_of(project, study)
    is_csv = file_format == "csv"
    with words_of():  # programs read these headers
        table = study_table(study, project.worded_model, origin, is_csv=is_csv)
    require_importable_table(table, is_csv=is_csv)
    if not table_only:
        require_readable(study)
    file = to_file(table, study["name"], file_format)
    require_importable_file(file.content)
    return file


def blank_template(file_format: str = "xlsx", risk_model: str = "hybrid") -> File:
    if risk_model not in WORDED_MODELS:
        message = _("The risk model must be one of: %(models)s.")
        raise Invalid(message % {"models": ", ".join(WORDED_MODELS)}, place="risk_model")
    return _template(Project(risk_model=risk_model), file_format)


def models_with_own_template() -> list[tuple[str, str]]:
    """Keys and names. The other models share the usual template's factors."""
    models = (Project(risk_model=key).worded_model for key in WORDED_MODELS)
    return [(model.key, str(model.name)) for model in models if model.rules.has_own_levels]


def project_template(user: Actor, project_id: int, file_format: str = "xlsx") -> File:
    """With the factors and the levels of this project."""
    return _template(access_to(user, project_id, Right.FACILITATE).project, file_format)


def _template(project: Project, file_format: str) -> File:
    return to_file(blank_table(project.worded_model), _("FMEA template"), file_format)
