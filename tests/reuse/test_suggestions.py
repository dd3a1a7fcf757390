import pytest
from django.urls import reverse

from apps.actions.models import Action
from apps.exchange.services import import_study
from apps.library.models import Hazard
from apps.projects.services import worksheet
from apps.reuse.suggestions import suggest
from tests.factories import make_failure_mode, make_team, set_stage

NAME = "IŞIK perdesi çalışmıyor"


def rated(levels, factors="OSD"):
    return {"A": dict(zip(factors, levels, strict=True))}


def action(text, levels, status="done", factors="OSD"):
    done = {"done_on": "2024-03-28"} if status == "done" else {}
    return {"text": text, "status": status, "ratings_after": rated(levels, factors)} | done


@pytest.fixture
def assess(team, run_jobs):
    def make(before, *actions, model="classic", factors="OSD", user=team.facilitator):
        row = {"ref": "1", "name": NAME, "ratings": rated(before, factors), "actions": [*actions]}
        study = {"format": "fmea-study", "version": 2, "name": "Last year"}
        study |= {"settings": {"risk_model": model}, "members": [{"id": "A", "name": "A"}]}
        project = import_study(user, study | {"failure_modes": [row]})
        run_jobs()
        return project

    return make


@pytest.fixture
def found(team):
    return lambda query="isik calis": suggest(team.facilitator, team.project.pk, query)


@pytest.mark.parametrize("model", ["classic", "hybrid", "action_priority"])
def test_the_action_is_the_done_one_that_lowered_the_risk_most(assess, found, model):
    forecast = action("Only planned", (1, 1, 1), "open")
    best = action("Repair it", (2, 9, 2))
    assess((8, 9, 8), action("Put up a sign", (7, 9, 8)), best, forecast, model=model)
    [one] = found()
    assert (one.name, one.action, one.action_is_proven) == (NAME, "Repair it", True)


def test_projects_are_compared_by_the_share_that_fell_and_not_by_their_scores(assess, found):
    assess((4, 4, 4), action("A sixteenth is left", (1, 4, 1)))
    halved = action("Half is left", (3, 10, 100), factors="OFS")
    assess((6, 10, 100), halved, model="fine_kinney", factors="OFS")
    assert [each.action for each in found()] == ["A sixteenth is left"]


def test_an_action_that_did_not_help_is_not_suggested(assess, found):
    assess((4, 4, 4), action("Worse", (5, 4, 4)))
    assert [each.action for each in found()] == [""]


def test_nothing_blind_shows(assess, found):
    project = assess((8, 9, 8), action("Repair it", (2, 9, 2)))
    Action.objects.update(rerating="open")
    assert [each.action for each in found()] == [""]
    Action.objects.update(rerating="revealed")
    set_stage(project, "rating")
    assert [each.action for each in found()] == [""]


def test_only_projects_that_one_may_open_today_count(team, assess, found):
    assess((8, 9, 8), user=team.outsider)
    project = assess((8, 9, 8))
    assert len(found()) == 1
    project.members.update(user=None)
    assert found() == []


def test_suggestions_follow_the_worksheet_at_once(team, assess, found):
    project = assess((8, 9, 8))
    place = team.facilitator, project.pk, project.failure_modes.get().pk
    worksheet.update_failure_mode(*place, name="ÇÖZGÜ 100% gergin")
    assert (found(), found("c_zgu"), len(found("100% cozgu"))) == ([], [], 1)
    worksheet.delete_failure_mode(*place)
    assert found("cozgu") == []


def test_names_that_start_so_lead_and_the_catalogue_keeps_a_place(team, found):
    other = make_team()
    other.seat(other.member).delete()
    other.project.members.filter(user=other.viewer).update(user=team.facilitator)
    for name in [*(f"Acid and xylene {n}" for n in range(8)), "Xylene spill"]:
        make_failure_mode(other.project, name=name)
    Hazard.objects.create(name="Xylene vapour")
    names = [each.name for each in found("xylene")]
    assert (len(names), names[0], names[-1]) == (6, "Xylene spill", "Xylene vapour")


def test_a_reply_holds_no_figure(team, assess, client_of):
    assess((8, 9, 8), action("Repair it", (2, 9, 2)))
    address = reverse("projects:suggestions", args=[team.project.pk])
    reply = client_of(team.facilitator).get(address, {"q": "ışık perde"})
    assert "Lowered the risk most: Repair it" in reply.json()["hazards"][0]["lines"]
    assert not any(map(str.isdigit, str(reply.json())))
