import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from apps.actions.services import add_evidence
from apps.projects.models import FailureMode, Rating
from apps.projects.services.photos import add_photo
from apps.rating import services
from apps.rating.selectors.sheets import PAGE_SIZE
from tests import factories


def url(team, name, *args):
    app = "actions" if name == "after" else "rating"
    return reverse(f"{app}:{name}", args=[team.project.pk, *args])


def post(client, team, **changes):
    body = {"kind": "failure_modes", "id": team.failure_modes[0].pk, "values": {"S": 7}} | changes
    accept = {"Accept": "application/json"}
    return client.post(url(team, "save"), body, content_type="application/json", headers=accept)


def test_an_answer_is_saved_in_few_queries(rating, client_of, django_assert_max_num_queries):
    client = client_of(rating.member)
    now = client.get(url(rating, "status")).json()["now"]
    with django_assert_max_num_queries(12):
        assert post(client, rating, round=1, givenAt=now).json() == {"saved": True}
    assert post(client, rating, values={"S": 1}, givenAt=now - 1).json()["code"] == "superseded"
    assert Rating.objects.get().severity == 7


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"kind": "other"}, 400),
        ({"kind": []}, 400),
        ({"id": "1"}, 400),
        ({"id": None}, 400),
        ({"id": 10**30}, 404),
        ({"id": 10**30, "kind": "after"}, 404),
        ({"values": [7]}, 400),
        ({"values": {"S": "\ud800"}}, 400),
        ({"round": 10**30}, 409),
        ({"givenAt": 10**30}, 400),
        ({"givenAt": -1}, 400),
        ({"paperOf": 10**30}, 404),
        ({"user": 0}, 409),
    ],
)
def test_a_bad_request_saves_nothing(rating, client_of, changes, status):
    assert post(client_of(rating.facilitator), rating, **changes).status_code == status
    assert not Rating.objects.exists()


def test_a_signed_out_script_is_told_so(rating, client):
    assert post(client, rating).status_code == 401


def test_who_may_open_what(rating, done_action, client_of):
    seat = rating.seat(rating.teammate).pk
    for_all = [url(rating, "rate"), url(rating, "status"), url(rating, "after", done_action.pk)]
    for_facilitator = [url(rating, "room"), url(rating, "reveal"), url(rating, "paper", seat)]
    for user, expected in (
        (rating.facilitator, [200] * 6),
        (rating.member, [200] * 3 + [403] * 3),
        (rating.viewer, [200] * 3 + [403] * 3),
        (rating.outsider, [404] * 6),
    ):
        client = client_of(user)
        assert [client.get(path).status_code for path in for_all + for_facilitator] == expected


@pytest.mark.parametrize(
    ("stage", "heading"),
    [
        ("setup", "Rating has not started"),
        ("rating", "Rate the hazards"),
        ("discussion", "The ratings are revealed"),
        ("closed", "approved and closed"),
    ],
)
def test_the_page_follows_the_stage(team, client_of, stage, heading):
    factories.set_stage(team.project, stage)
    assert heading in client_of(team.member).get(url(team, "rate")).text


def test_a_card_shows_the_photo_and_every_level_in_words(rating, client_of):
    pk = rating.project.pk
    photo = add_photo(rating.facilitator, pk, rating.failure_modes[0].pk, factories.photo_bytes())
    page = client_of(rating.member).get(url(rating, "rate")).text
    assert reverse("projects:thumbnail", args=[pk, photo.image_id]) in page
    levels = rating.project.scale.levels
    assert all(escape(words) in page for level in levels for words in level.descriptions.values())


def test_the_card_after_an_action_shows_its_evidence(team, done_action, client_of):
    pk = team.project.pk
    photo = add_evidence(team.facilitator, pk, done_action.pk, factories.photo_bytes())
    page = client_of(team.member).get(url(team, "after", done_action.pk)).text
    assert reverse("projects:thumbnail", args=[pk, photo.image_id]) in page


def test_a_facilitator_who_does_not_rate_is_asked_whose_form_it_is(team, done_action, client_of):
    team.project.members.filter(user=team.facilitator).update(rates=False)
    page = client_of(team.facilitator).get(url(team, "after", done_action.pk)).text
    assert "Whose paper form" in page
    assert f"?paper_of={team.seat(team.member).pk}" in page


def test_a_round_of_actions_asks_the_criteria_in_words(team, action, client_of):
    services.open_round(team.facilitator, team.project.pk, "actions")
    page = client_of(team.member).get(url(team, "rate")).text
    assert action.text in page
    assert all(answer in page for c in team.project.action_criteria for answer in c.answers)


@pytest.mark.parametrize("layout", ["", "grid"])
def test_a_long_list_opens_where_work_is_left_at_no_extra_queries(rating, client_of, layout):
    client = client_of(rating.member)

    def fetch():
        with CaptureQueriesContext(connection) as queries:
            return client.get(url(rating, "rate"), {"layout": layout}), len(queries)

    few = fetch()[1]
    FailureMode.objects.bulk_create(
        FailureMode(project=rating.project, position=9, ref=f"X{n}", name="<b>Spill</b>")
        for n in range(PAGE_SIZE)
    )
    done = rating.project.failure_modes.all()[:PAGE_SIZE]
    answers = {mode.pk: {"O": 1, "S": 1, "D": 1} for mode in done}
    services.save_ratings(rating.member, rating.project.pk, answers)
    page, many = fetch()
    state = page.context["state"]
    assert (len(state["subjects"]), state["doneElsewhere"], many) == (3, PAGE_SIZE, few)
    assert "<b>" not in page.text


def test_an_impossible_project_is_not_found(team, client_of):
    assert client_of(team.member).get(reverse("rating:status", args=[10**30])).status_code == 404
