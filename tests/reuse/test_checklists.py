import csv
import io
import re
from dataclasses import asdict

import pytest
from django.urls import reverse
from django.utils import translation

from apps.actions.models import Action
from apps.approvals.history.wording import label_of
from apps.core.errors import Conflict, Invalid
from apps.core.models import Change
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.projects.services.worksheet import delete_failure_mode
from apps.reuse.answers import answer_question, get_walk
from apps.reuse.checklists import LANGUAGES, SECTORS, get_checklist
from apps.worksheets.selectors import export_worksheet
from tests.factories import set_stage
from tests.worksheets.sheets import read, text_file


@pytest.fixture
def answer(team):
    def give(value, project=team.project, **options):
        return answer_question(team.facilitator, project.pk, "kitchen", "mincer", value, **options)

    return give


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_sector_has_its_own_complete_questions(language):
    lists = [get_checklist(sector, language).questions.values() for sector in SECTORS]
    assert min(map(len, lists)) >= 25
    questions = [question for each in lists for question in each]
    assert len({each.hazard for each in questions}) == len(questions)
    for question in questions:
        assert all(asdict(question).values())
        assert question.text.endswith("?")
        assert question.control in Action.Control.values
        assert not re.search(r"\d", " ".join(asdict(question).values()))  # no rating, no statute


def test_a_no_makes_one_unrated_hazard_however_the_answer_changes(team, answer):
    steps = [answer(each) for each in ("yes", "no", "no", "not_applicable", "no")]
    assert steps[0].failure_mode is None
    [row] = {step.failure_mode for step in steps[1:]}
    assert (row.name, row.source, row.activity, row.effect, row.exposed) == (
        *("Hand drawn into the mincer", "Meat mincer", "Preparing food"),
        *("Amputation", "Cooks and kitchen helpers"),
    )
    assert [action.control for action in row.actions.all()] == ["engineer"]
    assert (row.legal_reference, row.ratings.count()) == ("", 0)
    assert team.project.failure_modes.count() == 4


def test_a_deleted_hazard_comes_back_only_with_a_new_no(team, answer):
    row = answer("no").failure_mode
    delete_failure_mode(team.facilitator, team.project.pk, row.pk)
    assert answer("no").failure_mode is None
    answer("yes")
    assert answer("no").failure_mode == row


def test_a_copy_asks_again_and_finds_its_hazard_in_either_language(team, answer):
    with translation.override("tr"):
        assert answer("no").failure_mode.name == "Elin kıyma makinesine kapılması"
        entry = Change.objects.get(subject="reuse.checklistanswer")
        assert label_of(entry).startswith("Kıyma makinesinin")
    copy = copy_project(team.facilitator, team.project.pk, "Next year")
    assert get_walk(team.facilitator, copy.pk, "kitchen").answered == 0
    answer("no", copy)
    assert copy.failure_modes.count() == 4


def test_an_older_tab_is_shown_the_answer_that_stands(team, answer, client_of):
    answer("no")
    address = reverse("reuse:checklist", args=[team.project.pk, "kitchen"])
    sent = {"question": "mincer", "answer": "yes", "expected": ""}
    page = client_of(team.member).post(address, sent, follow=True).text
    assert "Someone has answered this" in page
    assert 'value="no" aria-pressed="true"' in page
    assert "Model-written" in page


def test_a_closed_project_takes_no_answer(team, answer):
    set_stage(team.project, "closed")
    with pytest.raises(Conflict):
        answer("no")
    assert team.project.failure_modes.count() == 3


def test_a_walk_goes_on_from_a_study_file(team, answer):
    answer("no")
    study = export_study(team.facilitator, team.project.pk)
    assert study["version"] == 2
    project = import_study(team.facilitator, study)
    assert answer("yes", project).failure_mode == project.failure_modes.last()
    study["checklist_answers"] *= 2
    with pytest.raises(Invalid, match="answered twice"):
        import_study(team.facilitator, study)


@pytest.mark.parametrize("ref", ["K-1", None])
def test_an_answer_follows_its_row_through_an_edited_spreadsheet(team, answer, ref):
    answer("no")
    file = export_worksheet(team.facilitator, team.project.pk, "csv")
    *rows, last = csv.reader(io.StringIO(file.content.decode("utf-8-sig"), newline=""))
    study = read(text_file([*rows, [ref, *last[1:]]] if ref else rows)).checked_study()
    assert [each.get("failure_mode") for each in study["checklist_answers"]] == [ref]


def test_a_new_hazard_gets_the_department_that_is_being_walked(team, client_of):
    client = client_of(team.member)
    address = reverse("reuse:checklist", args=[team.project.pk, "kitchen"])
    sent = {"question": "mincer", "answer": "no", "item": " Cold & wet room "}
    page = client.post(address, sent, follow=True)
    assert page.context["item"] == sent["item"]
    assert team.project.failure_modes.last().item == "Cold & wet room"
