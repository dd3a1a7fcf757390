import pytest
from django.urls import reverse

from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Job
from apps.core.qr import qr_code
from apps.projects.models import FailureMode, Round
from apps.projects.services.projects import update_project
from apps.projects.services.room_codes import open_room_code
from apps.rating import selectors, services
from apps.rating.views.rounds import MOST_LISTED
from tests import factories


@pytest.fixture
def revealed(rating):
    services.reveal(rating.facilitator, rating.project.pk)
    return rating


def test_asking_twice_takes_a_step_once(team):
    who = team.facilitator, team.project.pk
    assert services.start_rating(*who) == services.start_rating(*who)
    assert services.reveal(*who, 1).revealed_at == services.reveal(*who, 1).revealed_at
    assert sorted(Job.objects.values_list("kind", flat=True)) == ["recalculate", "remind"]
    with pytest.raises(Conflict):
        services.start_rating(*who)
    assert services.open_round(*who) == services.open_round(*who)
    with pytest.raises(Conflict):
        services.reveal(*who, 1)
    assert list(Round.objects.values_list("number", "is_open")) == [(1, False), (2, True)]


@pytest.mark.parametrize("step", [services.start_rating, services.open_round, services.reveal])
def test_only_a_facilitator_moves_the_session_on(rating, step):
    with pytest.raises(Forbidden):
        step(rating.member, rating.project.pk)


def test_a_round_needs_something_to_rate(revealed):
    who = revealed.facilitator, revealed.project.pk
    foreign = factories.make_team().failure_modes[0].pk
    for scope, chosen in (("chosen", []), ("chosen", [foreign]), ("everything", [])):
        with pytest.raises(Invalid):
            services.open_round(*who, scope, chosen)
    with pytest.raises(Conflict, match="no action"):
        services.open_round(*who, "actions")


def test_progress_counts_whole_ratings_of_the_open_round(rating):
    first, second, _third = rating.failure_modes
    factories.rate(rating.seat(rating.member), first, 1, 2, 3)
    factories.rate(rating.seat(rating.member), second, 1, None, 3)
    who = rating.facilitator, rating.project.pk
    assert [m.done for m in selectors.get_progress(*who).members] == [0, 1, 0]
    assert [waiting.left for waiting in selectors.waiting_for(rating.member)] == [2]

    services.reveal(*who)
    services.open_round(*who, "chosen", [first.pk])
    progress = selectors.get_progress(*who)
    assert (progress.total, [m.done for m in progress.members]) == (1, [0, 0, 0])


def test_the_form_ticks_what_a_link_names_and_opens_the_round(revealed, client_of):
    client, url = (
        client_of(revealed.facilitator),
        reverse("rating:start", args=[revealed.project.pk]),
    )
    first, second, third = (mode.pk for mode in revealed.failure_modes)
    page = client.get(url, {"failure_mode": [f"{third},nonsense", second]}).text
    assert [f'value="{pk}" checked' in page for pk in (first, second, third)] == [False, True, True]

    assert "Choose at least one" in client.post(url, {"open": "", "scope": "chosen"}).text
    client.post(url, {"open": "", "scope": "chosen", "failure_mode": [second, third]})
    assert {mode.pk for mode in Round.objects.get(is_open=True).chosen.all()} == {second, third}


def test_a_search_keeps_the_ticks_even_of_a_long_list(revealed, client_of):
    many = FailureMode.objects.bulk_create(
        FailureMode(project=revealed.project, position=9, ref=f"X{n}", name="Spill")
        for n in range(MOST_LISTED + 2)
    )
    form = {"failure_mode": ",".join(str(mode.pk) for mode in many), "search": "HAZARD 2"}
    url = reverse("rating:start", args=[revealed.project.pk])
    page = client_of(revealed.facilitator).post(url, form).text
    assert f'value="{many[-2].pk},{many[-1].pk}" checked' in page
    assert "Hazard 2" in page
    assert "Hazard 1" not in page


def test_the_reveal_asks_first_while_someone_is_rating(rating, client_of):
    client, url = client_of(rating.facilitator), reverse("rating:reveal", args=[rating.project.pk])
    assert "Not everyone has finished" in client.post(url, {"round": 1}).text
    assert Round.objects.get().is_open
    response = client.post(url, {"round": 1, "anyway": ""})
    assert response.url == reverse("discussion:reveal", args=[rating.project.pk])
    assert not Round.objects.get().is_open


def test_the_room_screen_sends_only_what_changed(rating, client_of, django_assert_max_num_queries):
    client, url = client_of(rating.facilitator), reverse("rating:room", args=[rating.project.pk])
    code = open_room_code(rating.facilitator, rating.project.pk)
    page = client.get(url)
    assert page.context["qr_code"] == qr_code("http://testserver" + code.path)

    def poll():
        seen = {name: page.context[name] for name in ("phase", "stamp")}
        return client.get(url, seen, headers={"HX-Request": "true"})

    with django_assert_max_num_queries(4):
        assert poll().status_code == 204
    assert page.text.count("Not joined") == 2
    client_of(rating.member)
    assert poll().text.count("Not joined") == 1
    answer = {rating.failure_modes[0].pk: {"O": 1, "S": 2, "D": 3}}
    services.save_ratings(rating.member, rating.project.pk, answer)
    assert "1 of 3 rated" in poll().text
    services.reveal(rating.facilitator, rating.project.pk)
    assert poll().headers["HX-Refresh"] == "true"


@pytest.mark.parametrize("change", [{"rating_scale": "five_point"}, {"kind": "design"}])
def test_the_scale_and_its_wording_stay_while_a_round_is_open(rating, change):
    with pytest.raises(Conflict) as refusal:
        update_project(rating.facilitator, rating.project.pk, **change)
    assert [refusal.value.place] == list(change)
    services.reveal(rating.facilitator, rating.project.pk)
    update_project(rating.facilitator, rating.project.pk, **change)
