"""Importing worksheets. Each import is one transaction; all else is done before it begins."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import bulk, limits
from apps.core.errors import Blind, Conflict
from apps.core.snapshots import consistent_read
from apps.exchange.services import import_study, prepare_import, store_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.studyfile.sizes import require_fitting
from apps.library import selectors as library
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.checks import check_text
from apps.projects.editing import UserEdit, editing
from apps.projects.models import Member, Project
from apps.projects.preparing import Prepared, prepare_then
from apps.projects.services.projects import require_account
from apps.worksheets import selectors
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.files import check_size, is_study_file
from apps.worksheets.limits import UPLOADS_PER_USER
from apps.worksheets.merging.applying import Writes
from apps.worksheets.models import Upload
from apps.worksheets.reading.choices import Choices, parse_choices
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.study import TEAM
from apps.worksheets.selectors import Preview


def import_worksheet(
    user: Actor, data: bytes, choices: Choices | None = None, *, name: str = "", filename: str = ""
) -> tuple[Project, Preview]:
    """Show the preview's notes to whoever asked: they say what was doubtful or left out."""
    account = require_account(user)
    reading = selectors.read_for_new_project(data, choices, filename)
    project = _create(account, reading.checked_study(), name, is_export=reading.is_export)
    return project, Preview(reading)


def merge_worksheet(
    user: Actor,
    project_id: int,
    data: bytes,
    choices: Choices | None = None,
    *,
    fingerprint: str = "",
    settle: Mapping[str, str] | None = None,
) -> Preview:
    """With the `fingerprint` of a preview, only exactly those changes are made.

    `settle` gives "file" or "project" by each clash's id, or under "*" for all the others.
    """
    reading = selectors.read_for_project(
        access_to(user, project_id, Right.FACILITATE), data, choices
    )
    work = partial(_prepare_merge, reading, fingerprint, settle or {})
    write = partial(_merge, user, project_id)
    return prepare_then(user, project_id, Right.FACILITATE, work, write)


def keep_upload(user: Actor, data: bytes, filename: str, project_id: int | None = None) -> Upload:
    """Hold a file between its preview and its import."""
    if project_id is None:
        account, project = require_account(user), None
    else:
        with editing(user, project_id) as edit:
            account, project = edit.access.user, edit.project
    if project is None and is_study_file(data, filename):
        require_fitting(data)
    else:
        check_size(len(data))
    with transaction.atomic():
        earlier = Upload.objects.filter(user=account).order_by("-pk").values_list("pk", flat=True)
        Upload.objects.filter(pk__in=list(earlier[UPLOADS_PER_USER - 1 :])).delete()
        filename = one_line(filename)[-limits.NAME_LENGTH :]
        return Upload.objects.create(user=account, project=project, filename=filename, content=data)


def choose(user: Actor, upload_id: int, choices: Choices, *, name: str | None = None) -> None:
    upload = selectors.upload_of(user, upload_id)
    chosen = choices.model_dump(exclude_defaults=True)
    name = upload.name if name is None else one_line(name)[: limits.NAME_LENGTH]
    Upload.objects.filter(pk=upload.pk).update(choices=chosen, name=name, previewed="")


def preview_upload(user: Actor, upload_id: int) -> Preview:
    """Of a worksheet, for a new project or for the one that it is to join."""
    upload = selectors.upload_of(user, upload_id)
    data, choices = bytes(upload.content), parse_choices(upload.choices)
    if upload.project_id:
        return selectors.preview_merge(user, upload.project_id, data, choices)
    preview = selectors.preview_new(user, data, choices, filename=upload.filename, on_page=True)
    if not (upload.previewed or preview.reading.problems or preview.reading.is_export):
        unchanged = Upload.objects.filter(pk=upload.pk, choices=upload.choices, is_imported=False)
        unchanged.update(previewed=json.dumps(preview.reading.study))
    return preview


def import_upload(
    user: Actor,
    upload_id: int,
    *,
    name: str = "",
    fingerprint: str = "",
    settle: Mapping[str, str] | None = None,
) -> int:
    """Returns the project's id. Asking twice imports once."""
    upload = selectors.upload_of(user, upload_id)
    if upload.is_imported and upload.project_id:
        return upload.project_id
    if not upload.project_id:
        return _import_once(user, upload_id, _prepare(user, upload, name or upload.name))
    try:
        return _merge_upload(user, upload, upload.project_id, fingerprint, settle or {})
    except Conflict:
        if selectors.upload_of(user, upload_id).is_imported:  # by the first of two clicks
            return upload.project_id
        raise


def _import_once(user: Actor, upload_id: int, store: Callable[[], Project]) -> int:
    with transaction.atomic():
        upload = selectors.upload_of(user, upload_id, lock=True)
        if not upload.is_imported:
            upload.project = store()
            upload.is_imported, upload.content, upload.previewed = True, b"", ""
            upload.save()
    assert upload.project_id
    return upload.project_id


def _merge_upload(
    user: Actor, upload: Upload, project_id: int, fingerprint: str, settle: Mapping[str, str]
) -> int:
    access = access_to(user, project_id, Right.FACILITATE)
    data, choices = bytes(upload.content), parse_choices(upload.choices)
    reading = selectors.read_for_project(access, data, choices)

    def write(prepared: Prepared[tuple[Preview, Writes]]) -> int:
        def merge() -> Project:
            _merge(user, project_id, prepared)
            return access.project

        return _import_once(user, upload.pk, merge)

    work = partial(_prepare_merge, reading, fingerprint, settle)
    return prepare_then(user, project_id, Right.FACILITATE, work, write)


def _prepare(user: Actor, upload: Upload, name: str) -> Callable[[], Project]:
    """Reads the file now, and returns what stores it."""
    data, choices = bytes(upload.content), parse_choices(upload.choices)
    account = require_account(user)
    if upload.previewed:
        return partial(_create, account, json.loads(upload.previewed), name, is_export=False)
    if is_study_file(data, upload.filename):
        return prepare_import(account, parse_study(data))
    reading = selectors.read_for_new_project(data, choices, upload.filename, on_page=True)
    return partial(_create, account, reading.checked_study(), name, is_export=reading.is_export)


def _create(account: User, document: dict[str, Any], name: str, *, is_export: bool) -> Project:
    check_text(name, limits.NAME_LENGTH, place="name")
    document = document | {"name": one_line(name) or document["name"]}
    if not is_export:
        document |= _company_defaults()
    if is_export or [member["id"] for member in document["members"]] not in ([], [TEAM]):
        return import_study(account, parse_study(document))
    # Ratings that name nobody become the importer's, who can then correct and complete them.
    seat = {"id": TEAM, "name": str(account)[: limits.NAME_LENGTH]}
    study = parse_study(document | {"members": [seat]})
    with transaction.atomic():
        project = store_study(account, study, {})
        project.members.update(user=account, role=Member.Role.FACILITATOR)
    return project


def _company_defaults() -> dict[str, Any]:
    """The library's criteria and experts, which a new project takes, as a study file has them."""
    project = Project(competence_criteria_definition=library.competence_criteria_definition())
    keys = [criterion.key for criterion in project.competence_criteria]
    experts = library.saved_experts(project.comparison_scale, keys)[: limits.EXPERTS]
    return {
        "action_criteria": library.action_criteria_definition(),
        "competence_criteria": project.competence_criteria_definition,
        "experts": [
            {"name": name, "competence_comparisons": list(map(list, answers))}
            for name, answers in experts
        ],
    }


def _merge(user: Actor, project_id: int, prepared: Prepared[tuple[Preview, Writes]]) -> Preview:
    with bulk.roomy_cache(), editing(user, project_id) as edit:
        preview, writes = prepared.under_lock(edit.access)
        writes.apply(edit)
    return preview


def _prepare_merge(
    reading: Reading, fingerprint: str, settle: Mapping[str, str], access: Access
) -> tuple[Preview, Writes]:
    UserEdit(access).require_open()
    notes = reading.notes  # planning adds to them, and may be done again
    reading = replace(reading, notes=Notes([*notes.entries], [*notes.offers]))
    with consistent_read():
        preview = selectors.compare(access, reading, settle)
        for problem in reading.problems:
            if problem.code == Blind.code:
                raise Blind(problem.text)
        reading.checked_study()
        assert preview.plan
        is_rescaled = access.project.worded_model.rules.factors != reading.model.rules.factors
        if is_rescaled or fingerprint not in ("", preview.plan.fingerprint):
            message = _("The project has changed since the preview. Check the changes again.")
            raise Conflict(message, code="stale")
        if unsettled := preview.plan.unsettled:
            message = _(
                "Nothing was imported. Please choose what to keep where both the file and the "
                "project have changed. Refs: %(refs)s."
            )
            refs = excerpt(", ".join(dict.fromkeys(clash.ref for clash in unsettled)), 200)
            raise Conflict(message % {"refs": refs}, code="clash")
        return preview, Writes(access.project, preview.plan)
