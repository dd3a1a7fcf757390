import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts.services import create_token
from apps.actions.models import Action
from apps.core.models import Change, Image
from apps.projects.models import Project, Rating, Round
from apps.scoring.risk_models import RISK_MODELS
from tests import factories

LEVELS = {"O": 3, "S": 9, "D": 2}


def photo(content=None):
    return SimpleUploadedFile("a.jpg", content or factories.photo_bytes())


class Walker:
    def __init__(self, team, user, client):
        self.project, self.client, self.seat = team.project, client, team.seat(user)

    def url(self, name):
        return reverse(f"site_walk:{name}", args=[self.project.pk])

    def asked(self):
        return self.client.get(self.url("offer")).json()["asked"]

    def send(self, asked, levels=LEVELS, **changes):
        card = {
            "key": "first",
            "seat": self.seat.pk,
            "item": "Press line",
            "name": "Open pit",
            "photo": photo(),
            "rating": json.dumps(levels),
            "basis": asked["basis"],
            "round": asked["round"] or "",
            "action": "Fit a cover",
            "due_on": "2099-01-31",
        }
        return self.client.post(self.url("save"), card | changes, HTTP_ACCEPT="application/json")


def stored(project):
    """How many new failure modes, photos, ratings and actions there are."""
    rows = project.failure_modes.filter(name="Open pit")
    return [each.count() for each in (rows, Image.objects, Rating.objects, Action.objects)]


def open_round(project, number=1, scope=Round.Scope.ALL):
    project.rounds.update(is_open=False)
    Round.objects.create(project=project, number=number, scope=scope, is_open=True)
    Project.objects.filter(pk=project.pk).update(stage=Project.Stage.RATING)


@pytest.fixture
def alone(team, client_of):
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    return Walker(team, team.facilitator, client_of(team.facilitator))


@pytest.fixture
def member(team, client_of):
    return Walker(team, team.member, client_of(team.member))


@pytest.mark.parametrize("model", RISK_MODELS)
def test_a_card_is_stored_whole_and_once(alone, model):
    Project.objects.update(risk_model=model)
    asked = alone.asked()
    chosen = {each["key"]: each["options"][1]["value"] for each in asked["questions"]}
    as_sent = {key: str(level) for key, level in chosen.items()}

    first = alone.send(asked, as_sent).json()
    history = Change.objects.count()
    assert alone.send(asked, as_sent).json() == first | {"isRepeat": True}

    assert (first["note"], stored(alone.project)) == ("", [1, 1, 1, 1])
    assert Change.objects.count() == history
    rating = Rating.objects.get(member=alone.seat, failure_mode=first["id"])
    assert rating.levels_on(Project.objects.get().worded_model) == chosen
    assert str(Action.objects.get(text="Fit a cover").due_on) == "2099-01-31"


@pytest.mark.parametrize(
    ("fault", "place"),
    [
        ({"name": " "}, "name"),
        ({"key": ""}, "key"),
        ({"photo": photo(b"not a picture")}, "photo"),
        ({"rating": "[3]"}, "rating"),
        ({"rating": '{"O": 3, "S": 9}'}, "rating.D"),
        ({"rating": '{"O": 3, "S": 11, "D": 2}'}, "rating.S"),
        ({"action": ""}, "action"),
        ({"due_on": "soon"}, "due_on"),
    ],
)
def test_a_refused_card_leaves_nothing_and_can_be_mended(alone, fault, place):
    reply = alone.send(alone.asked(), **fault)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (400, place)
    assert stored(alone.project) == [0, 0, 0, 0]
    assert alone.send(alone.asked()).json()["isRepeat"] is False


def test_a_team_member_is_asked_only_in_a_round_of_everything(member):
    assert member.asked() is None
    open_round(member.project, 1, Round.Scope.CHOSEN)
    assert member.asked() is None
    open_round(member.project, 2)
    assert member.send(member.asked()).json()["note"] == ""
    assert Rating.objects.get(member=member.seat).round.number == 2
    member.project.members.filter(pk=member.seat.pk).update(rates=False)
    assert member.asked() is None


@pytest.mark.parametrize(
    ("meanwhile", "told"),
    [
        (lambda project: factories.set_stage(project, "discussion"), "have been revealed"),
        (lambda project: open_round(project, 2), "round 2 is open"),
        (lambda project: Project.objects.update(risk_model="matrix"), "The scale changed"),
        (lambda project: project.members.update(rates=False), "do not take part"),
    ],
)
def test_a_rating_that_came_too_late_is_left_out_and_said_so(member, meanwhile, told):
    open_round(member.project)
    asked = member.asked()
    meanwhile(member.project)
    assert told in member.send(asked).json()["note"]
    assert member.send(asked).json()["note"], "also if the first reply was lost"
    assert stored(member.project) == [1, 1, 0, 1]


def test_a_card_is_not_taken_under_another_sign_in(alone, member):
    asked = alone.asked()
    assert member.send(asked, seat=alone.seat.pk).json()["code"] == "other_user"
    assert stored(alone.project) == [0, 0, 0, 0]
    assert alone.send(asked).json()["id"] != member.send(asked).json()["id"]


def test_a_repeat_is_known_after_a_delete_and_after_approval(alone):
    asked = alone.asked()
    first = alone.send(asked).json()["id"]
    alone.client.post(reverse("projects:delete_row", args=[alone.project.pk, first]))
    factories.set_stage(alone.project, "closed")
    assert alone.send(asked).json() == {"id": first, "isRepeat": True, "note": ""}
    assert alone.send(asked, key="second").json()["code"] == "closed"


def test_the_page_that_is_kept_offline_names_no_row_and_nobody(alone, team):
    team.project.failure_modes.update(item="Paint booth")
    page = alone.client.get(alone.url("card")).text
    names = team.project.members.values_list("name", flat=True)
    assert [text for text in ("Paint booth", "Hazard 1", *names) if text in page] == []
    assert alone.client.get(alone.url("offer")).json()["items"] == ["Paint booth"]


def test_the_api_takes_a_card_once(alone, team, client):
    _token, secret = create_token(team.facilitator, "Tablet")
    card = {"key": "k", "name": "Open pit", "rating": json.dumps(LEVELS), "action": "Cover it"}
    replies = [
        client.post(
            reverse("api:walk_cards", args=[team.project.pk]),
            card | {"file": photo(), "owner": alone.seat.pk},
            headers={"Authorization": f"Token {secret}"},
        ).json()
        for _ in range(2)
    ]
    row = Action.objects.get(owner=alone.seat).failure_mode_id
    assert replies == [
        {"failure_mode": row, "is_repeat": is_repeat, "rating_problem": ""}
        for is_repeat in (False, True)
    ]
    assert stored(team.project) == [1, 1, 1, 1]
