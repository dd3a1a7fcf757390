"""Rating under the two models that bring their own factors and levels."""

import pytest
from django.urls import reverse

from apps.actions.services import add_action
from apps.core.errors import Invalid
from apps.projects.models import AgreedRating, Rating
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.projects import update_project
from apps.rating.services import reveal, save_ratings, start_rating
from tests.api.tools import Caller
from tests.factories import make_team

LEVELS = {"fine_kinney": {"O": 0.5, "F": 6, "S": 40}, "matrix": {"O": 2, "S": 5}}


@pytest.fixture(params=LEVELS)
def team(request, db):
    return make_team(risk_model=request.param)


def tap(client, team, values, **more):
    body = {"kind": "failure_modes", "id": team.failure_modes[0].pk, "values": values} | more
    address, accept = reverse("rating:save", args=[team.project.pk]), "application/json"
    return client.post(address, body, accept, headers={"Accept": accept})


@pytest.mark.parametrize(("wrong", "place"), [({"D": 3}, "D"), ({"S": 6}, "S"), ({"O": 0.3}, "O")])
def test_a_wrong_factor_or_level_is_refused_with_its_place(team, client_of, wrong, place):
    ids = {"project_id": team.project.pk, "failure_mode_id": team.failure_modes[0].pk}
    answer, api = LEVELS[team.project.risk_model] | wrong, Caller(team.facilitator, **ids)
    assert api.refused("set_agreed_rating", answer) == (400, "invalid", place)
    start_rating(team.facilitator, team.project.pk)
    assert api.refused("set_my_rating", answer) == (400, "invalid", place)
    assert tap(client_of(team.member), team, answer).json()["errors"][0]["field"] == place
    assert not Rating.objects.exists()
    assert not AgreedRating.objects.exists()


def test_an_answer_from_a_page_of_another_model_is_refused(db, client_of):
    team = make_team(risk_model="matrix")
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    client = client_of(team.facilitator)
    state = client.get(reverse("rating:rate", args=[team.project.pk])).context["state"]
    update_project(team.facilitator, team.project.pk, risk_model="fine_kinney")
    reply = tap(client, team, {"S": 3}, basis=state["subjects"][0]["basis"])
    assert reply.json()["code"] == "scale_changed"
    assert not Rating.objects.exists()


def test_nobody_is_asked_to_compare_factors(team, client_of):
    pk, client = team.project.pk, client_of(team.member)
    team.project.failure_modes.update(shortlisted=True)

    def asked():
        names = ("workspace:project", "projects:team", "rating:rate")
        pages = "".join(client.get(reverse(name, args=[pk])).text for name in names)
        topics = ("factors", "failure_modes", "actions")
        return [topic for topic in topics if f"/compare/{topic}/" in pages]

    assert asked() == []
    start_rating(team.facilitator, pk)
    save_ratings(team.member, pk, {team.failure_modes[0].pk: LEVELS[team.project.risk_model]})
    assert asked() == []
    reveal(team.facilitator, pk)
    add_action(team.facilitator, pk, team.failure_modes[0].pk, text="Guard it")
    assert asked() == ["actions"]
    assert "does not use" in client.get(reverse("projects:compare", args=[pk, "factors"])).text
    with pytest.raises(Invalid, match="does not use"):
        save_comparisons(team.member, pk, "factors", [("S", "O", "3")])
