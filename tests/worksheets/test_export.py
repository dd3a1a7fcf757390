import csv
import io

import openpyxl
import pytest

from apps.core.errors import Blind, Forbidden, NotFound
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.worksheets.selectors import blank_template, export_worksheet, preview_merge
from apps.worksheets.services import import_worksheet
from tests import factories
from tests.full_study import full_study
from tests.worksheets.sheets import modes, ratings, read, text_file, warnings

FORMATS = ["xlsx", "csv"]
AWKWARD = [
    *("=1+1", "+A1", "-", "@SUM(A1)", "'=quoted", "'", "0", "007", "1e5", "#REF!", "None", '"'),
    *(
        "Total",
        "<r><t>rich</t></r>",
        "a_x000D_b",
        "two\nlines",
        " padded ",
        "no\xa0break",
        "e\u0301",
    ),
    *("a;b,c\td", "http://example.org", "Failure mode", "Işık", "\x07bell"),
]


@pytest.fixture
def user(db):
    return factories.make_user()


def without_photos(value):
    if isinstance(value, dict):
        left_out = ("photos", "images", "revisions", "documents", "files", "logo")
        return {key: without_photos(each) for key, each in value.items() if key not in left_out}
    return list(map(without_photos, value)) if isinstance(value, list) else value


def assert_survives(user, study, file_format):
    project = import_study(user, study)
    file = export_worksheet(user, project.pk, file_format)
    again, preview = import_worksheet(user, file.content)
    expected = without_photos(export_study(user, project.pk))
    stage = expected["stage"].replace("closed", "discussion")
    assert export_study(user, again.pk) == expected | {"stage": stage}
    assert {note.code for note in preview.reading.warnings} <= {"incomplete"}
    assert preview_merge(user, project.pk, file.content).plan.differences == []


def rows_of_export(user, name="yarn-mill"):
    project = import_study(user, factories.case(name))
    text = export_worksheet(user, project.pk, "csv").content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline="")))


def awkward_study():
    failure_modes = [
        dict.fromkeys(("ref", "item", "name", "effect", "cause", "notes"), text)
        | {"ratings": {"A": {"O": 1, "S": 1, "D": 1}}}
        | {"actions": [{"text": text, "owner_name": text}, {"text": text}]}
        for text in AWKWARD
    ]
    members = [{"id": "A", "name": "=Ayşe"}, {"id": "B:2", "name": "=Ayşe"}]
    study = {"format": "fmea-study", "version": 1, "name": "Awkward", "members": members}
    return study | {"failure_modes": failure_modes}


@pytest.mark.parametrize("file_format", FORMATS)
@pytest.mark.parametrize("name", ["yarn-mill", "radiator", "assembly-line", "shoe-soles"])
def test_a_published_study_survives(user, name, file_format):
    assert_survives(user, factories.case(name), file_format)


@pytest.mark.parametrize("file_format", FORMATS)
@pytest.mark.parametrize("study", [full_study, awkward_study])
def test_every_field_and_awkward_text_survives(user, study, file_format):
    assert_survives(user, study(), file_format)


def test_nothing_becomes_a_formula(user):
    project = import_study(user, awkward_study())
    sheet = openpyxl.load_workbook(io.BytesIO(export_worksheet(user, project.pk).content)).active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    assert (sheet["C2"].value, sheet.freeze_panes) == ("=1+1", "A2")
    text = export_worksheet(user, project.pk, "csv").content.decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text, newline="")) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_edits_sorting_and_deleted_rows_count(user):
    header, *rows = rows_of_export(user)
    rows[0][header.index("Severity (Maintenance worker)")] = "10"
    further = ["1", *[""] * (header.index("Action") - 1), "Train the drivers"]
    study = read(text_file([header, further, *rows[:3][::-1]])).checked_study()
    assert [mode["ref"] for mode in study["failure_modes"]] == ["3", "2", "1"]
    assert study["failure_modes"][2]["ratings"]["DM1"]["S"] == 10
    assert study["failure_modes"][2]["actions"][1]["text"] == "Train the drivers"
    assert study["experts"] == factories.case("yarn-mill")["experts"]


@pytest.mark.parametrize("last_header", ["", "fmea-project:damaged"])
def test_the_table_alone_still_reads(user, last_header):
    header, *rows = rows_of_export(user)
    reading = read(text_file([[*header[:-1], last_header], *rows]))
    given = factories.case("yarn-mill")["failure_modes"][0]["ratings"]
    assert list(modes(reading)[0]["ratings"].values()) == list(given.values())
    assert warnings(reading) == ([("saved_project", "")] if last_header else [])


def test_who_may_export_and_when(team):
    with pytest.raises(NotFound):
        export_worksheet(team.outsider, team.project.pk)
    with pytest.raises(Forbidden):
        export_worksheet(team.member, team.project.pk)
    factories.set_stage(team.project, "rating")
    with pytest.raises(Blind):
        export_worksheet(team.facilitator, team.project.pk)


def test_the_filled_in_template_reads_without_a_doubt():
    workbook = openpyxl.load_workbook(io.BytesIO(blank_template().content))
    workbook.active.append([1, "Press", "Leak", "", "", "", 8, 3, 2, "Seal", "", "", 8, 1, 2])
    workbook.save(filled := io.BytesIO())
    reading = read(filled.getvalue())
    assert (ratings(reading), warnings(reading)) == ([("Leak", 8, 3, 2)], [])
    assert modes(reading)[0]["actions"][0]["ratings_after"] == {"team": {"S": 8, "O": 1, "D": 2}}
