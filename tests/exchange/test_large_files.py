"""Whatever is exported imports. The limits are made small, so that the full study is large."""

import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from apps.accounts.services import create_token
from apps.core import limits
from apps.core.errors import Conflict
from apps.exchange.selectors import export_file
from apps.exchange.services import import_study
from apps.exchange.studyfile.schema import LONGEST_LOG
from apps.projects.models import Project, Round
from apps.worksheets import limits as sheet_limits
from apps.worksheets.selectors import export_worksheet
from apps.worksheets.services import import_worksheet
from apps.worksheets.writing import bounds
from tests import factories
from tests.full_study import full_project
from tests.worksheets.round_trip import STUDY

SMALL = 5000


@pytest.fixture
def user(db):
    return factories.make_user()


@pytest.fixture
def large(user, monkeypatch, settings):
    content = export_file(user, full_project(user).pk)[0]
    assert len(content) > 2 * SMALL
    monkeypatch.setattr(limits, "UPLOAD_BYTES", SMALL)
    monkeypatch.setattr(limits, "REQUEST_BYTES", SMALL + 1000)
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = SMALL
    return content


def test_a_large_export_comes_back_by_every_way(user, large, client, client_of, tmp_path):
    browser, file = client_of(user), SimpleUploadedFile("study.json", large)
    preview = browser.post(reverse("worksheets:upload"), {"file": file})["Location"]
    assert browser.get(preview).status_code == 200
    browser.post(preview, {"import": "1"})
    token = {"Authorization": f"Token {create_token(user, 'test')[1]}"}
    for route, status in (("api:import", 201), ("api:score", 200)):
        reply = client.post(reverse(route), large, "application/json", headers=token)
        assert reply.status_code == status
    assert [each.revisions.exists() for each in Project.objects.all()] == [True] * 3

    (path := tmp_path / "study.json").write_bytes(large)
    call_command("score", str(path), "--json", stdout=(printed := StringIO()), stderr=StringIO())
    assert json.loads(printed.getvalue())["failure_modes"]
    report = tmp_path / "report.xlsx"
    call_command("report", str(path), "-o", str(report), stdout=StringIO(), stderr=StringIO())
    assert report.stat().st_size


def test_nothing_else_may_be_that_large(user, large, client_of, monkeypatch):
    def send(address, content, name="study.json"):
        return client_of(user).post(address, {"file": SimpleUploadedFile(name, content)})

    upload = reverse("worksheets:upload")
    assert "larger than the limit" in send(upload, b"a,b\n" * SMALL, "sheet.csv").text
    assert "as an export does" in send(upload, b'{"name": "' + b"a" * SMALL).text
    into = reverse("worksheets:upload_into", args=[Project.objects.get().pk])
    assert send(into, large).status_code == 413
    monkeypatch.setattr(limits, "STUDY_REQUEST_BYTES", 2 * SMALL)
    assert "at most 500 MB" in send(upload, large).text


def test_a_study_file_that_could_not_come_back_is_refused(user, client_of, monkeypatch):
    project = import_study(user, STUDY)
    size = len(export_file(user, project.pk)[0])
    with monkeypatch.context() as patch:
        patch.setattr(limits, "STUDY_BYTES", size - 1)
        reply = client_of(user).get(reverse("exchange:export", args=[project.pk]))
    assert reply.status_code == 409
    assert "fmea backup" in reply.text

    Round.objects.bulk_create(Round(project=project, number=n + 2) for n in range(LONGEST_LOG))
    for export in (export_file, export_worksheet):
        with pytest.raises(Conflict, match="rounds: There are 1001 entries"):
            export(user, project.pk)


@pytest.mark.parametrize(
    ("module", "limit", "value", "file_format"),
    [
        (sheet_limits, "ROWS", 8, "csv"),
        (sheet_limits, "COLUMNS", 10, "csv"),
        (sheet_limits, "FILLED_CELLS", 50, "csv"),
        (sheet_limits, "LINE_LENGTH", 500, "csv"),
        (sheet_limits, "SPANNED_CELLS", 100, "xlsx"),
        (sheet_limits, "CHARACTERS", 500, "xlsx"),
        (sheet_limits, "UNPACKED_BYTES", 1000, "xlsx"),
        (bounds, "UPLOAD_BYTES", 1000, "csv"),
    ],
)
def test_so_is_such_a_worksheet(user, monkeypatch, module, limit, value, file_format):
    project = import_study(user, STUDY)
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(Conflict, match="export its study file"):
        export_worksheet(user, project.pk, file_format)


def test_a_worksheet_of_just_the_limit_comes_back(user, monkeypatch):
    monkeypatch.setattr(sheet_limits, "ROWS", 9)
    content = export_worksheet(user, import_study(user, STUDY).pk, "csv").content
    assert import_worksheet(user, content)[0].failure_modes.count() == 5
