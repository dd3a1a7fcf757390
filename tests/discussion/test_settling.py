import pytest
from django.urls import reverse

from apps.approvals.history import describe, list_changes
from apps.approvals.readiness import findings
from apps.approvals.selectors import standing_of
from apps.approvals.services import approve
from apps.projects.models import AgreedRating, Revision
from apps.projects.selectors.team import team as team_of
from apps.projects.services.projects import update_project
from apps.rating.services import open_round
from apps.rating.services.agreeing import agree
from apps.results.selectors import get_result
from apps.workspace.overview.checklist import checklist
from tests.factories import make_team, rate, set_stage
from tests.forms import form_in, open_form

SAVE = "Save the agreed rating"


def page_of_row(team, index=0):
    return reverse("discussion:failure_mode", args=[team.project.pk, team.failure_modes[index].pk])


@pytest.fixture
def disputed(team):
    rate(team.seat(team.member), team.failure_modes[0], 1, 2, 3)
    rate(team.seat(team.teammate), team.failure_modes[0], 8, 2, 3)
    set_stage(team.project, "discussion")


def test_settling_ends_the_dispute_and_withdrawing_brings_it_back(team, disputed, client_of):
    facilitator, member, page = (
        client_of(team.facilitator),
        client_of(team.member),
        page_of_row(team),
    )
    open_form(facilitator, page, SAVE).send({"O": 6, "S": 2, "D": 3, "note": "Logbook"}, press=SAVE)
    seen = member.get(page)
    assert "Logbook" in seen.text
    assert SAVE not in seen.text
    assert "badge disputed" not in seen.text
    assert len(seen.context["table"].lines) == 2
    agenda = reverse("discussion:reveal", args=[team.project.pk])
    assert facilitator.get(agenda).context["disputed_ids"] == ""

    open_form(facilitator, page, SAVE).send(press="Withdraw")
    assert "badge disputed" in member.get(page).text
    entries = describe(team.project, list_changes(team.member, team.project.pk, topic="ratings"))
    assert [entry.what for entry in entries] == ["Agreed rating ended", "Agreed rating added"]
    open_round(team.facilitator, team.project.pk)
    told = list_changes(team.member, team.project.pk)
    assert not told.filter(subject="projects.agreedrating").exists()


def test_an_old_page_replaces_nothing_unseen(team, disputed, client_of):
    form = open_form(client_of(team.facilitator), page_of_row(team), SAVE)
    agree(team.facilitator, team.project.pk, team.failure_modes[0].pk, {"O": 9, "S": 9, "D": 9})
    refused = form.send({"O": 1, "S": 1, "D": 1}, press=SAVE)
    assert AgreedRating.objects.get().severity == 9
    form_in(refused, SAVE).send(press=SAVE)
    assert AgreedRating.objects.get(ended_at=None).severity == 1


def test_a_page_left_open_across_a_change_of_model_stores_nothing(team, client_of):
    form = open_form(client_of(team.facilitator), page_of_row(team), SAVE)
    update_project(team.facilitator, team.project.pk, risk_model="matrix")
    again = form_in(form.send({"O": 3, "S": 3, "D": 3, "note": "Typed"}, press=SAVE), SAVE)
    assert not AgreedRating.objects.exists()
    assert (again.values["S"], again.values["note"]) == ([""], ["Typed"])


def test_a_team_that_rates_aloud_reaches_approval_with_no_round(db, client_of):
    team = make_team(risk_model="fine_kinney")
    lead, client = (team.facilitator, team.project.pk), client_of(team.facilitator)
    assert page_of_row(team) in client.get(reverse("discussion:reveal", args=lead[1:])).text
    for index in range(3):
        open_form(client, page_of_row(team, index), SAVE).send(
            {"O": 0.5, "F": 6, "S": 7}, press=SAVE
        )
    assert [row["risk"]["score"] for row in get_result(*lead, fresh=True)["failure_modes"]] == [
        21
    ] * 3
    steps = checklist(team_of(*lead)).steps
    assert [step.title for step in steps if step.is_next] == ["Approve the record"]

    team.project.members.filter(user=team.facilitator).update(approver=True)
    team.project.refresh_from_db()
    assert not any(each.blocks for each in findings(team.project, Revision(number=1)))
    approve(*lead, version=standing_of(team.project).version)
    team.project.refresh_from_db()
    assert team.project.is_closed
