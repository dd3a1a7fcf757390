"""Exports that LibreOffice has opened and saved. Not part of the suite: run it by name."""

import subprocess

import pytest

from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.models import FailureMode
from apps.worksheets.selectors import export_worksheet
from apps.worksheets.services import import_worksheet, merge_worksheet
from tests import factories
from tests.worksheets.round_trip import STUDY, Export
from tests.worksheets.sheets import PLAIN_RATINGS, docx, modes, ratings, read
from tests.worksheets.test_export import awkward_study
from tests.worksheets.test_export_models import small

# Commas, double quotes and UTF-8.
CSV_OPTIONS = "Text - txt - csv (StarCalc):44,34,76,1"
STUDIES = {"shop": lambda: STUDY, "awkward": awkward_study, "kinney": lambda: small("fine_kinney")}


@pytest.fixture(scope="module")
def saved_as(tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile")

    def convert(content, source, target):
        folder = tmp_path_factory.mktemp("files")
        (file := folder / f"file.{source}").write_bytes(content)
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        command += [f"--infilter={CSV_OPTIONS}"] if source == "csv" else []
        command += ["--convert-to", f"csv:{CSV_OPTIONS}" if target == "csv" else target]
        subprocess.run([*command, "--outdir", folder / "out", file], check=True, timeout=120)
        return (folder / "out" / f"file.{target}").read_bytes()

    return convert


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize(
    "way", ["csv csv", "csv xlsx", "xlsx xlsx", "xlsx xls", "xlsx ods", "xlsx csv"]
)
def test_saving_changes_nothing(db, saved_as, study, way):
    user = factories.make_user()
    project = import_study(user, STUDIES[study]())
    source, target = way.split()
    content = saved_as(export_worksheet(user, project.pk, source).content, source, target)
    again, _preview = import_worksheet(user, content)
    assert export_study(user, again.pk) == export_study(user, project.pk)
    project.failure_modes.update(item="Changed meanwhile")
    assert merge_worksheet(user, project.pk, content).plan.differences == []


@pytest.mark.parametrize("table_only", [False, True])
def test_only_the_edits_come_in(db, saved_as, table_only):
    user = factories.make_user()
    file = Export(user, import_study(user, STUDY), table_only=table_only)
    file.set("007", {"Severity (Ben)": "10"})
    file.set("1.10", {"Cause": "Old fans"})
    content = saved_as(file.content, "csv", "csv")
    assert b"\n7,42," in content
    plan = merge_worksheet(user, file.project.pk, content).plan
    assert [each.ref for each in plan.differences] == ["007", "1.10"]
    assert FailureMode.objects.count() == 5


def test_a_word_document_with_merged_cells(saved_as):
    table = """
        Item  | Failure mode  | Severity | Occurrence | Detection
        Press | Guard is open | 8        | 3          | 2
              | Rack tips     | 9        | 2          | 5
    """
    reading = read(saved_as(docx(Shop=table, merges="A2:A3"), "docx", "docx"))
    assert (reading.layout.sheet.name, ratings(reading)) == ("Shop", PLAIN_RATINGS)
    assert (len(reading.layout.sheet.merges), modes(reading)[1]["item"]) == (1, "Press")
