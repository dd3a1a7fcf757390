import pytest
from django.urls import reverse
from django.utils import timezone

from apps.core.errors import Blind
from apps.projects.models import Project
from apps.rating import selectors, services
from tests import factories

SECRET = "The guard is wedged open"
ANSWER = {"O": 3, "S": 8, "D": 5, "note": SECRET}


@pytest.fixture
def rated(rating):
    services.save_ratings(rating.member, rating.project.pk, {rating.failure_modes[0].pk: ANSWER})
    return rating


def first_subject(client, name, *args):
    page = client.get(reverse(name, args=args))
    subject = page.context["state"]["subjects"][0]
    assert (SECRET in page.text) == ("note" in subject["values"])
    return subject


def test_only_its_rater_reads_a_blind_rating(rated, client_of):
    pk, facilitator = rated.project.pk, client_of(rated.facilitator)
    assert first_subject(client_of(rated.member), "rating:rate", pk)["values"] == ANSWER
    assert first_subject(facilitator, "rating:rate", pk)["values"] == {}
    paper = first_subject(facilitator, "rating:paper", pk, rated.seat(rated.member).pk)
    assert (paper["values"], paper["locked"]) == ({}, True)


@pytest.mark.parametrize(
    "selector",
    [
        selectors.revealed_ratings,
        selectors.revealed_action_ratings,
        selectors.revealed_after_ratings,
    ],
)
def test_nothing_is_revealed_while_a_round_is_open(rated, selector):
    with pytest.raises(Blind):
        selector(rated.facilitator, rated.project.pk, [rated.failure_modes[0].pk])


def test_taking_over_a_seat_shows_no_blind_rating(rated, client_of):
    rated.project.members.update(seated_at=timezone.now())
    subject = first_subject(client_of(rated.member), "rating:rate", rated.project.pk)
    assert (subject["values"], subject["hidden"]) == ({}, list(ANSWER))


def test_taking_over_a_seat_unmasks_no_anonymous_rating(rated):
    pk, ids = rated.project.pk, [rated.failure_modes[0].pk]
    Project.objects.update(anonymous=True)
    services.reveal(rated.facilitator, pk)
    assert selectors.revealed_ratings(rated.member, pk, ids)[ids[0]][0].is_own

    rated.project.members.update(seated_at=timezone.now())
    assert not selectors.revealed_ratings(rated.member, pk, ids)[ids[0]][0].is_own
    services.open_round(rated.facilitator, pk)
    assert selectors.own_ratings(rated.member, pk, ids)[ids[0]].values == {}


def test_the_order_of_anonymous_raters_says_nothing(team):
    Project.objects.update(anonymous=True)
    first, second, _third = team.failure_modes
    for user, mode, severity in (
        (team.member, first, 2),
        (team.teammate, first, 7),
        (team.member, second, 7),
        (team.teammate, second, 2),
    ):
        factories.rate(team.seat(user), mode, 1, severity, 1, from_paper=user == team.member)
    ballots = selectors.revealed_ratings(team.facilitator, team.project.pk, [first.pk, second.pk])
    assert ballots[first.pk] == ballots[second.pk]
    assert [(b.rater, b.member_id) for b in ballots[first.pk]] == [
        ("Rater 1", None),
        ("Rater 2", None),
    ]


def test_a_rating_after_an_action_is_blind_too(team, done_action, client_of):
    where = team.project.pk, done_action.pk
    services.save_after_rating(team.member, *where, ANSWER)
    assert first_subject(client_of(team.member), "actions:after", *where)["values"] == ANSWER
    paper = {"paper_of": team.seat(team.member).pk}
    url = reverse("actions:after", args=where)
    assert (
        client_of(team.facilitator).get(url, paper).context["state"]["subjects"][0]["values"] == {}
    )
    assert client_of(team.teammate).get(url, paper).status_code == 403
