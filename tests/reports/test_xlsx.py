import csv
from datetime import datetime

import pytest

from apps.exchange.studyfile.parser import parse_study
from apps.reports.subject import subject_of_file
from apps.reports.xlsx import write_xlsx
from tests.factories import ROOT, case
from tests.full_study import full_study
from tests.reports.reading import records, workbook_of


def workbook(study):
    return workbook_of(write_xlsx(subject_of_file(parse_study(study), None, photos=False)))


def test_the_form_has_unrounded_scores_and_each_members_ratings_as_numbers():
    rows = records(workbook(case("yarn-mill"))["FMEA form"])
    assert [row["No."] for row in rows[:3]] == ["15", "11", "46"]
    by_ref = {row["No."]: row for row in rows}
    with (ROOT / "tests/cases/yarn-mill.expected.csv").open(encoding="utf-8") as file:
        for expected in csv.DictReader(file):
            for key in ("rpn1", "rpn2", "rpn3"):
                score = by_ref[expected["ref"]][key.upper()]
                assert score == pytest.approx(float(expected[key]), abs=1e-6)
    study = case("yarn-mill")
    for mode in study["failure_modes"]:
        for member in study["members"]:
            printed = {f: by_ref[mode["ref"]][f"{member['name']}: {f}"] for f in "OSD"}
            assert printed == mode["ratings"][member["id"]]


def test_every_sheet_has_a_frozen_header_and_a_filter_and_says_draft():
    book = workbook(full_study())
    assert {"Record", "Action plan", "Accepted risks", "Team", "Settings"} <= {*book.sheetnames}
    for sheet in book:
        assert sheet.freeze_panes == "A2"
        assert sheet.auto_filter.ref == sheet.dimensions
        assert "Draft" in sheet.oddHeader.right.text


def test_dates_are_dates_unless_excel_has_no_such_day():
    study = full_study()
    study["failure_modes"][0]["actions"][0]["start_on"] = "1850-03-04"
    plan = {row["Action"]: row for row in records(workbook(study)["Action plan"])}
    assert plan["Fit a light curtain"]["Due"] == datetime.fromisoformat("2024-04-01")
    assert plan["Fit a light curtain"]["Start"] == "4 Mar 1850"
    assert list(plan)[-1] == "Buy a new press"


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "@SUM(A1)", "{=A1}", "http://example.com", "007", "<r>a & <b></r>"]
)
def test_what_a_user_typed_stays_text(text):
    study = full_study() | {"name": text}
    study["failure_modes"][0]["name"] = study["members"][1]["name"] = text
    book = workbook(study)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert records(book["FMEA form"])[0]["Failure mode"] == book["Record"]["B1"].value == text


def test_an_anonymous_workbook_lists_ratings_from_high_to_low_under_no_name():
    study = full_study() | {"anonymous": True}
    yard = records(workbook(study)["FMEA form"])[3]
    assert (yard["No."], yard["Rater 1: O"], yard["Rater 2: O"]) == ("P-2", "high", "mid")
    assert not any("Operator" in heading for heading in yard)
