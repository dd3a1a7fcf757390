import pytest

from apps.exchange.studyfile.parser import parse_study
from apps.reports.pdf.report import write_pdf
from apps.reports.subject import subject_of_file
from apps.reports.xlsx import write_xlsx
from tests.factories import case
from tests.reports.reading import text_of, workbook_of

SHEET = "Notes and reasons"


def said(level, note, **more):
    return {"O": level, "S": 5, "D": 5, "note": note, **more}


def subject(*, anonymous=False, members=("DM1", "DM2", "DM3"), rerating="revealed"):
    study = case("yarn-mill") | {"anonymous": anonymous, "version": 2}
    study["rounds"] = [{"number": 1}, {"number": 2}]
    first, second, third = members
    earlier = [said(2, "Never seen it", round=1)]
    mode = study["failure_modes"][0]
    mode["notes"] = "Worst on nights"
    mode["ratings"] = {
        first: said(3, "Rare here", round=2, earlier=earlier),
        second: said(9, "=Weekly", round=1),
        third: said(3, "A guard is on", round=1),
    }
    after = {first: said(1, "Fence holds")}
    before = [{"ratings": after | {second: said(4, "Gap at the side")}}]
    mode["actions"] = [
        {"text": "Fence", "status": "done", "rerating": rerating, "earlier_ratings_after": before}
        | {"ratings_after": after | {third: said(2, "Still blind")}}
    ]
    return subject_of_file(parse_study(study), None, photos=False)


def rows(report):
    return [row[2:] for row in workbook_of(write_xlsx(report))[SHEET].values][1:]


def test_the_workbook_gives_each_reason_once_with_its_rating_and_author():
    report = subject()
    first, second, third = (member.name for member in report.study.members)
    assert rows(report) == [
        ("Notes", None, None, None, None, "Worst on nights"),
        ("Rating", first, 3, 5, 5, "Rare here"),
        ("Rating", second, 9, 5, 5, "=Weekly"),
        ("Rating", third, 3, 5, 5, "A guard is on"),
        ("Earlier rating", first, 2, 5, 5, "Never seen it"),
        ("After: Fence", first, 1, 5, 5, "Fence holds"),
        ("After: Fence", third, 2, 5, 5, "Still blind"),
        ("Earlier rating after: Fence", second, 4, 5, 5, "Gap at the side"),
    ]


@pytest.mark.parametrize("anonymous", [False, True])
def test_the_pdf_holds_them_all(anonymous):
    report = subject(anonymous=anonymous)
    text = text_of(write_pdf(report))
    assert [row[-1] for row in rows(report) if row[-1] not in text] == []


def test_anonymous_reasons_read_the_same_whoever_gave_them():
    swapped = subject(anonymous=True, members=("DM3", "DM1", "DM2"))
    assert rows(subject(anonymous=True)) == rows(swapped)
    assert [row[-1] for row in rows(swapped)[1:4]] == ["=Weekly", "A guard is on", "Rare here"]


def test_a_reason_that_is_still_blind_is_left_out():
    assert "Still blind" not in repr(rows(subject(rerating="open")))


def test_a_study_without_any_has_no_such_part():
    report = subject_of_file(parse_study(case("radiator")), None, photos=False)
    assert SHEET not in workbook_of(write_xlsx(report)).sheetnames
    assert SHEET not in text_of(write_pdf(report))
