"""Shared actions, monthly checks and PDFs in files and copies."""

from datetime import date

import pytest

from apps.actions import services
from apps.actions.models import Action
from apps.core.errors import Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.reports.content.actions import action_plan
from apps.reports.content.summary import headline_figures
from apps.reports.subject import subject_of_file
from apps.reuse.carrying import content_of, start_project
from tests.actions.tools import pdf_bytes, shared
from tests.worksheets.round_trip import Export


@pytest.fixture
def study(team):
    first, _second = shared(team, check_every_months=3, due_on=date(2031, 3, 31))
    services.add_document(team.member, team.project.pk, first.pk, pdf_bytes(), name="Test")
    return export_study(team.facilitator, team.project.pk)


def test_imports_and_copies_keep_the_tie_but_not_to_the_original(team, study):
    imported = import_study(team.facilitator, study)
    assert study["version"] == 2
    assert export_study(team.facilitator, imported.pk)["failure_modes"] == study["failure_modes"]
    copy_project(team.facilitator, team.project.pk, "Afresh")
    copy_project(team.facilitator, team.project.pk, "Whole", with_ratings=True)
    rows = Action.objects.all()
    assert [len(row.covered) for row in rows] == [2] * 8
    assert [row.documents.count() for row in rows] == [1, 1, 1, 1, 0, 0, 1, 1]


def test_an_action_left_with_one_failure_mode_needs_no_new_version(team):
    first, _second = shared(team)
    services.take_off(team.facilitator, team.project.pk, first.pk)
    assert export_study(team.facilitator, team.project.pk)["version"] == 1


def test_a_row_that_differs_becomes_an_action_of_its_own(study):
    study["failure_modes"][1]["actions"][0]["status"] = "done"
    parsed = parse_study(study)
    assert parsed.failure_modes[1].actions[0].group is None
    assert parsed.warnings[0].startswith("failure_modes[1].actions[0]")


def test_a_missing_or_false_pdf_is_refused(study):
    with pytest.raises(Invalid, match="not among"):
        parse_study(study | {"files": {}})
    with pytest.raises(Invalid, match="not a PDF"):
        parse_study(study | {"files": dict.fromkeys(study["files"], "AAAA")})


def test_a_merge_changes_a_shared_action_once_and_refuses_two_answers(team):
    shared(team)
    sheet = Export(team.facilitator, team.project)
    sheet.set("1", {"Status": "Done", "Action": "Fence it"})
    sheet.set("2", {"Status": "Done", "Action": "Wall it in"})
    with pytest.raises(Invalid, match="one action"):
        sheet.merge()
    sheet.set("2", {"Action": "Fit a guard"})
    sheet.merge()
    stored = Action.objects.values_list("text", "status", "rerating")
    assert list(stored) == [("Fence it", "done", "open")] * 2


def test_a_report_has_the_action_once_and_its_pdf_by_name(team, study):
    subject = subject_of_file(parse_study(study), None, photos=False)
    first, second = (row.cells for row in action_plan(subject).rows)
    assert {"Fit a guard", "Test.pdf", str(team.failure_modes[1])} <= set(map(str, first))
    assert f"Shares the action shown under {first[0]}" in second
    assert date(2031, 3, 31) in second
    assert {label.text: n for label, n in headline_figures(subject)}["Actions open"] == 1


def test_a_template_keeps_the_tie_but_no_evidence(team, study):
    project = start_project(team.facilitator, "Next client", content_of(team.project))
    first, second = Action.objects.filter(failure_mode__project=project)
    assert first.covered == [first.failure_mode, second.failure_mode]
    assert not first.documents.exists()
