import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.core.errors import Blind
from apps.projects.models import Project, Rating
from apps.rating import services
from apps.rating.discussion import selectors
from apps.rating.discussion.convergence import Movement, compare_rounds
from tests import factories
from tests.results.projects import store_case


@pytest.fixture
def mill(team):
    return store_case(team, "yarn-mill")


def urls(team, index=0):
    return (
        reverse("discussion:reveal", args=[team.project.pk]),
        reverse("discussion:failure_mode", args=[team.project.pk, team.failure_modes[index].pk]),
    )


def hold_round(team, *answers):
    """Each of `answers` is (user, index of the failure mode, O, S, D)."""
    pk = team.project.pk
    services.open_round(team.facilitator, pk)
    for user, index, *levels in answers:
        answer = dict(zip("OSD", levels, strict=True))
        services.save_ratings(user, pk, {team.failure_modes[index].pk: answer})
    services.reveal(team.facilitator, pk)


def test_the_yarn_mill_leads_with_the_flagged_and_the_19_disputed(mill, client_of):
    rows = selectors.get_agenda(mill.viewer, mill.project.pk).failure_modes
    disputed = {
        mode["ref"]
        for mode in factories.case("yarn-mill")["failure_modes"]
        for factor in "OSD"
        if max(given := [rating[factor] for rating in mode["ratings"].values()]) - min(given) >= 4
    }
    leading = disputed | {"11"}
    assert (len(disputed), rows[0]["ref"]) == (19, "11")
    assert {row["ref"] for row in rows[: len(leading)]} == leading

    page = client_of(mill.viewer).get(urls(mill)[0])
    assert "W = 0.696" in page.text
    marked = {
        topic["row"]["ref"]
        for topic in page.context["topics"]
        if any(gap.is_disputed for gap in topic["table"].gaps)
    }
    assert marked == disputed


def test_notes_show_with_names_unless_the_project_is_anonymous(mill, client_of):
    Rating.objects.filter(failure_mode__ref="11").update(note="<i>Nearly lost a hand</i>")
    mill.project.members.filter(rates=True).update(name="Zeynep")
    client = client_of(mill.facilitator)
    for anonymous in (False, True):
        Project.objects.update(anonymous=anonymous)
        for url in urls(mill, 10):
            page = client.get(url).text
            assert page.count("&lt;i&gt;Nearly lost a hand") == 3
            assert ("Zeynep" in page, "Rater 3" in page) == (not anonymous, anonymous)


def test_a_new_round_hides_the_discussion_from_everyone(mill, client_of):
    Rating.objects.update(note="Nearly lost a hand")
    services.open_round(mill.facilitator, mill.project.pk)
    for url in urls(mill):
        page = client_of(mill.facilitator).get(url)
        assert (page.status_code, "Nearly" in page.text) == (409, False)
        assert client_of(mill.outsider).get(url).status_code == 404
    for selector in (selectors.get_agenda, selectors.remarked_on, compare_rounds):
        with pytest.raises(Blind):
            selector(mill.facilitator, mill.project.pk)


def test_each_round_is_compared_with_the_ratings_before_it(team, client_of):
    a, b = team.member, team.teammate
    first, second, third = (mode.pk for mode in team.failure_modes)
    hold_round(
        team, (a, 0, 2, 9, 3), (b, 0, 3, 4, 3), (a, 1, 5, 5, 5), (b, 1, 5, 6, 5), (a, 2, 1, 1, 1)
    )
    assert compare_rounds(a, team.project.pk) == []
    hold_round(team, (b, 0, 3, 8, 3), (a, 1, 1, 5, 5), (b, 2, 9, 9, 9))
    hold_round(team, (b, 2, 9, 9, 9))

    second_round, third_round = compare_rounds(a, team.project.pk)
    # The third had one opinion before round 2, so there was no gap to narrow.
    assert second_round.movements == {
        first: Movement(6, 2, was_disputed=True, is_disputed=False),
        second: Movement(1, 5, was_disputed=False, is_disputed=True),
    }
    assert second_round.trends == {"closer": 1, "same": 0, "further": 1}
    assert third_round.movements[third].trend == "same"

    overview, detail = (client_of(team.viewer).get(url).text for url in urls(team))
    assert "Round 2: 2 hazards rated again" in overview
    assert "went from 6 to 2" in detail
    assert "was 4" in detail


def test_an_unrated_project_says_what_to_do(team, client_of):
    overview, detail = (client_of(team.facilitator).get(url).text for url in urls(team))
    assert "There is nothing to discuss yet" in overview
    assert "Nobody has rated this yet" in detail


def test_more_rows_cost_no_more_queries(mill, client_of):
    client = client_of(mill.member)

    def queries(**params):
        with CaptureQueriesContext(connection) as made:
            client.get(urls(mill)[0], params)
        return len(made)

    queries()  # stores the result
    assert queries(show="all", page=1) == queries(show="all", page=3)
