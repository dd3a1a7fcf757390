"""No test here asks for the database, so a query would fail it."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.full_study import approved_study, full_study
from tests.reports.reading import text_of, word_text_of, workbook_of


@pytest.fixture
def report(tmp_path):
    def report(study, name, *options):
        source, output = tmp_path / "study.json", tmp_path / name
        if study:
            source.write_text(json.dumps(study))
        call_command("report", source, "-o", output, *options, stdout=StringIO())
        return output.read_bytes()

    return report


def test_the_suffix_chooses_the_format(report):
    assert "The curtain in place" in text_of(report(full_study(), "out.PDF", "--photos"))
    assert "FMEA form" in workbook_of(report(full_study(), "out.xlsx")).sheetnames
    assert "Rating form for Operator" in text_of(report(full_study(), "forms.pdf", "--forms"))


def test_chapters_and_departments_are_left_out_only_if_asked(report):
    study = full_study() | {"report": {"departments_left_out": ["Yard"]}}
    assert "on the floor" in word_text_of(report(study, "out.docx"))
    assert "on the floor" not in word_text_of(report(study, "out.docx", "--as-chosen"))
    text = word_text_of(report(study, "out.docx", "--department", "Yard", "--without", "method"))
    assert "on the floor" in text
    assert "Hand reaches the die" not in text
    assert "Rating scale" not in text


def test_a_closed_study_gives_its_approved_revision_unless_a_draft_is_asked_for(report):
    study = approved_study() | {"stage": "closed", "name": "Renamed since"}
    approved = text_of(report(study, "out.pdf"))
    assert "Revision 1, approved" in approved
    assert "as a study file states them" in approved
    assert "Draft" not in approved
    assert "Renamed since" not in approved
    assert "Draft, with the follow-up since revision 1" in text_of(
        report(study, "d.pdf", "--draft")
    )


@pytest.mark.parametrize(
    ("changes", "arguments", "message"),
    [
        (None, ["out.pdf"], "study.json: No such file"),
        ({}, ["out.odt"], "must end in .pdf or .xlsx"),
        ({}, ["nowhere/out.pdf"], "out.pdf: No such file"),
        ({}, ["out.pdf", "--revision", "3"], "no approved revision 3"),
        ({}, ["out.xlsx", "--forms"], "only as PDF"),
        ({}, ["out.pdf", "--department", "Yrad"], "--department: Yrad is not one of"),
        ({}, ["out.pdf", "--forms", "--without", "team"], "only for the report"),
        ({"version": 7}, ["out.pdf"], "version: This file has version 7"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(
    report, tmp_path, changes, arguments, message
):
    with pytest.raises(CommandError, match=message):
        report(None if changes is None else full_study() | changes, *arguments)
    assert not list(tmp_path.glob("out.*"))
