"""A slip in the year is refused where it is entered, and harms nothing where it is stored."""

from datetime import date

import pytest
from django.urls import reverse

from apps.actions import services
from apps.actions.models import Action
from apps.core.errors import Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.writing import to_bytes
from apps.projects.models import Project
from apps.projects.services.projects import create_project, update_project
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.reader import read_worksheet
from apps.worksheets.selectors import export_worksheet
from tests.actions.tools import add
from tests.api.tools import Caller
from tests.backoffice.tools import errors, make_specialist, submit, url
from tests.forms import open_form

SLIP = date(26, 3, 1)


@pytest.mark.parametrize("day", ["0001-01-01", "0026-03-01", "1949-12-31", "0202-01-01"])
@pytest.mark.parametrize("name", ["start_on", "due_on", "next_check_on", "done_on"])
def test_an_action_takes_no_implausible_date(team, name, day):
    action = add(team, status="done")
    with pytest.raises(Invalid) as refusal:
        services.update_action(team.facilitator, team.project.pk, action.pk, **{name: day})
    assert refusal.value.place == name
    with pytest.raises(Invalid):
        add(team, status="done", **{name: day})


@pytest.mark.parametrize("day", ["0026-03-01", "1026-12-31"])
@pytest.mark.parametrize("name", ["assessed_on", "valid_until"])
def test_nor_does_a_project(team, name, day):
    values = {name: day, "hazard_class": "hazardous"}
    with pytest.raises(Invalid, match=f"{name}: The year {day[:4]}"):
        update_project(team.facilitator, team.project.pk, **values)
    with pytest.raises(Invalid, match=f"{name}: The year {day[:4]}"):
        create_project(team.facilitator, name="New", **values)


def test_nor_an_acceptance(team):
    ids = team.project.pk, team.failure_modes[0].pk
    with pytest.raises(Invalid, match=r"^until: "):
        services.accept_risk(team.facilitator, *ids, reason="Minor", until=date(26, 1, 1))


def test_the_page_the_api_and_the_admin_panel_name_the_field(team, client_of):
    action, slip = add(team), {"due_on": "0026-03-01"}
    address = reverse("actions:edit_action", args=[team.project.pk, action.pk])
    page = open_form(client_of(team.facilitator), address, "text").send(slip)
    assert "1950 or later" in errors(page)["due_on"][0]
    assert list(errors(submit(client_of(make_specialist()), url(action), slip))) == ["due_on"]
    api = Caller(team.facilitator, project_id=team.project.pk, action_id=action.pk)
    assert api.refused("update_action", slip) == (400, "invalid", "due_on")


@pytest.mark.parametrize("heading", ["Due date", "Owner"])
def test_a_worksheet_keeps_it_as_a_note_and_says_so(heading):
    cells = f"Failure mode,O,S,D,Action,{heading}\nCut,2,3,4,Fit a guard,01.03.0026\n"
    reading = read_worksheet(cells.encode(), Choices())
    (action,) = reading.study["failure_modes"][0]["actions"]
    assert "due_on" not in action
    assert "01.03.0026" in action["notes"]
    assert any(str(each).startswith("F2: The year 0026") for each in reading.warnings)


@pytest.fixture
def stored_slip(mill):
    action = mill.action("46")
    Action.objects.filter(pk=action.pk).update(due_on=SLIP, next_check_on=SLIP)
    Project.objects.filter(pk=mill.pk).update(assessed_on=SLIP, valid_until=date(28, 3, 1))
    Project.objects.filter(pk=mill.pk).update(hazard_class="very_hazardous")
    return action


def test_beside_a_stored_slip_everything_stays_editable(mill, stored_slip, client_of):
    client = client_of(mill.facilitator)
    for address, typed in (
        (stored_slip.get_absolute_url(), {"notes": "On"}),
        (reverse("actions:edit_action", args=[mill.pk, stored_slip.pk]), {"text": "Fence"}),
        (reverse("approvals:details", args=[mill.pk]), {"workplace": "Mill"}),
        (reverse("approvals:details", args=[mill.pk]), {"hazard_class": "hazardous"}),
    ):
        assert open_form(client, address, *typed).send(typed).status_code == 302
    assert mill.update(stored_slip, due_on=SLIP, precaution="Tape").next_check_on == SLIP
    mended = update_project(mill.facilitator, mill.pk, assessed_on="2026-03-01")
    assert mended.valid_until == date(2030, 3, 1)


def test_a_stored_slip_travels_whole_with_a_warning(mill, stored_slip):
    study = parse_study(to_bytes(export_study(mill.facilitator, mill.pk)))
    assert len(study.warnings) == 4
    assert study.warnings[0].startswith("record.assessed_on: The year 0026")
    copy = copy_project(mill.facilitator, mill.pk, "Copy", with_ratings=True)
    for twin in (import_study(mill.facilitator, study), copy):
        assert twin.assessed_on == SLIP
        assert Action.objects.filter(failure_mode__project=twin, due_on=SLIP).count() == 1
    workbook, *_named = export_worksheet(mill.facilitator, mill.pk, "xlsx")
    modes = parse_study(read_worksheet(workbook, Choices()).checked_study()).failure_modes
    assert any("0026-03-01" in action.notes for mode in modes for action in mode.actions)
