"""An auditor with a calculator: only the figures printed on the page are used."""

import math
import re

import numpy as np
import pytest

from apps.actions.models import AfterRating
from apps.projects.models import Rating
from apps.projects.services.members import link_account
from tests import factories
from tests.results.pages import numbers, tables, text_of, url
from tests.results.projects import change, store_case
from tests.scoring.studies import expected, right_risks


def near(value, places=3e-4):
    return pytest.approx(value, abs=places)


@pytest.fixture
def page(team, client_of):
    def page(index, user=None):
        address = url(team, "failure_mode", team.failure_modes[index].pk)
        response = client_of(user or team.facilitator).get(address)
        assert response.status_code == 200
        return response.text

    return page


def table(markup, title, which=0):
    """The first cell of each row -> the numbers in the others."""
    rows = [rows for name, rows in tables(markup) if name == title][which]
    return {row[0]: np.array(numbers(row[1:])) for row in rows[1:]}


def redo_rpn1(markup, ratings_title="Ratings", which=0):
    ratings, zeta = table(markup, ratings_title), float(re.search(r"ζ = (\d\.\d+)", markup)[1])
    distances = table(markup, "Distance from harmless, Δ", which)
    own, scores = table(markup, "Each member's own score", which), {}
    for member, (*delta, low, high) in distances.items():
        assert delta == list(ratings[member] - 1)
        gamma = (low + zeta * high) / (np.array(delta) + zeta * high)
        scores[member] = gamma @ own[member][3:6]
        assert [*gamma, scores[member]] == near([*own[member][:3], own[member][6]])
    return team_mean(markup, scores)


def team_mean(markup, scores):
    weights = {member: row[-1] for member, row in table(markup, "Member weights").items()}
    return sum(weights[m] * score for m, score in scores.items()) / sum(map(weights.get, scores))


def shown_score(markup, label):
    return float(re.search(rf"{label} (\d\.\d{{4}})", text_of(markup))[1])


def rate_again(mill, rerating, status="done"):
    action = mill.failure_modes[45].actions.get()
    raters = mill.project.members.filter(rates=True)
    for member, (o, s, d) in zip(raters, [(2, 3, 2), (2, 4, 2), (1, 3, 2)], strict=True):
        AfterRating.objects.create(
            action=action, member=member, occurrence=o, severity=s, detection=d
        )
    change(mill, action, rerating=rerating, status=status, drop_reason="Too dear")


@pytest.mark.parametrize("index", [10, 31, 45])
def test_rpn1_to_rpn3_follow_from_the_printed_figures(mill, page, index):
    markup = page(index)
    burdens = table(markup, "Each member's burden")
    rpn1 = redo_rpn1(markup)
    rpn2 = team_mean(markup, {m: row[:-1:2] @ row[1:-1:2] for m, row in burdens.items()})
    published = [expected("yarn-mill", key)[index] for key in ("rpn1", "rpn2", "rpn3")]
    assert [rpn1, rpn2, 0.95 * rpn1 + 0.05 * rpn2] == near(published)
    assert "RPN3 = 0.95 × {:.4f} + 0.05 × {:.4f} = {:.4f}".format(*published) in markup


@pytest.mark.parametrize("bounds", ["published", "observed", "scale"])
def test_it_adds_up_with_other_settings_and_a_gap(mill, page, bounds):
    change(mill, None, grey_bounds=bounds, zeta=0.8)
    Rating.objects.filter(member__key="DM1", failure_mode__ref="1").update(detection=None)
    markup = page(0)
    assert len(table(markup, "Each member's own score")) == 2
    assert redo_rpn1(markup) == near(shown_score(markup, "RPN1, the risk"))


def test_the_weights_follow_from_the_printed_comparisons(mill, page):
    markup = page(0)
    compared = [rows for _title, rows in tables(markup) if rows[0][0] == "Criterion"]
    assert len(compared) == mill.project.experts.count() + 2 * 3
    for _header, *rows in compared:
        cells = np.array([numbers(row[1:-3]) for row in rows]).reshape(len(rows), len(rows), 3)
        means = cells.prod(axis=1) ** (1 / len(rows))
        crisp = (means / means.sum(axis=0)[::-1]).sum(axis=1)
        assert crisp / crisp.sum() == near(numbers(row[-1] for row in rows))
    *members, criteria = table(markup, "Member weights").values()
    sums = np.array([member[:5] @ criteria for member in members])
    assert sums / sums.sum() == near([0.4269, 0.2443, 0.3288])


def test_only_the_facilitator_sees_competence_scores(mill, page):
    assert [len(row) for row in table(page(0, mill.member), "Member weights").values()] == [1] * 3


def test_before_and_after_an_action(mill, page):
    rate_again(mill, "revealed")
    markup = page(45)
    assert "RPN1 was 0.4802 before this action and is 0.9180 after it." in markup
    assert redo_rpn1(markup, "Ratings after the action", which=1) == near(0.9180)
    assert "RPN3 after = 0.95 × 0.9180 + 0.05 × 0.5552 = 0.8999" in markup


def test_rating_again_is_blind(mill, page):
    rate_again(mill, "open")
    markup = page(45)
    assert "stay hidden until they are revealed" in markup
    assert "Ratings after the action" not in markup
    assert "0.9180" not in markup


def test_grey_analysis_and_changs_weights(mill, page):
    markup = page(0)
    steps = table(markup, "Grey, fuzzy AHP")
    *members, _team = table(markup, "Team values").values()
    delta = sum(member[0] * member[1:] for member in members) - 1
    low, high = map(
        float, re.search(r"Δmin = ([\d.]+) and Δmax = (\d+(?:\.\d+)?)", markup).groups()
    )
    pooled = np.array(list(table(markup, "The team's pooled comparisons").values()))
    sums = pooled[:, :9].reshape(3, 3, 3).sum(axis=1)
    extents = sums / sums.sum(axis=0)[::-1]

    def possibility(a, b):
        return 1 if a[1] >= b[1] else max((b[0] - a[2]) / ((a[1] - a[2]) - (b[1] - b[0])), 0)

    least = np.array([min(possibility(a, b) for b in extents) for a in extents])
    assert least / least.sum() == near(steps["Weight"])
    score = steps["Weight"] @ ((low + high / 2) / (delta + high / 2))
    assert score == near(shown_score(markup, "Grey, fuzzy AHP"))


def test_fuzzy_topsis(team, page):
    store_case(team, "assembly-line")
    steps = table(page(0), "Fuzzy TOPSIS")
    scale = (steps["Weight"] / steps["Greatest u"])[:, None]
    weighted = steps["Team triangle"].reshape(3, 3) * scale
    near_worst, near_harmless = (np.sqrt(((weighted - end) ** 2).mean(1)).sum() for end in (1, 0))
    score = near_harmless / (near_worst + near_harmless)
    assert score == near(expected("assembly-line", "fuzzy_topsis")[0])


def test_promethee_and_ahp_rpn(team, page):
    store_case(team, "shoe-soles")
    markup = page(2)
    steps = table(markup, "PROMETHEE")
    z = (steps["Team value"] - steps["Least"]) / (steps["Greatest"] - steps["Least"])
    flow = steps["Weight"] @ (z - steps["Mean z"]) * 5 / 4
    assert flow == near(expected("shoe-soles", "promethee")[2])

    pooled = np.array(list(table(markup, "The team's pooled comparisons", -2).values()))
    matrix, priorities = pooled[:, :-1], pooled[:, -1]
    assert (matrix @ priorities) / (matrix @ priorities).sum() == near(priorities)
    score = priorities[2] * math.prod(steps["Team value"])
    assert score == pytest.approx(expected("shoe-soles", "ahp_rpn")[2], rel=2e-3)


def test_a_method_without_a_score_says_why(team, page):
    change(team, None, rating_scale="five_point")
    factories.rate(team.seat(team.member), team.failure_modes[0], 2, 5, 1)
    text = text_of(page(0))
    assert "AHP-RPN – It scores only the hazards on the team's shortlist." in text
    assert "Action priority – Its table needs a scale whose values end at 10." in text
    assert "Unrated does not mean safe" in page(1)


def test_an_anonymous_project_names_only_the_reader_beside_a_rating(mill, page):
    rate_again(mill, "revealed")
    change(mill, None, anonymous=True)
    own = mill.seat(mill.member).name
    others = {member.name for member in mill.project.members.filter(rates=True)} - {own}
    for user, hidden in [(mill.member, others), (mill.facilitator, {own, *others})]:
        markup = page(45, user)
        without_weights = re.sub(
            r'(?s)<details class="card" id="weights">.*?</details>', "", markup
        )
        assert not [name for name in hidden if name in text_of(without_weights)]
        assert not {"The team's score", "Team values"} & {title for title, _ in tables(markup)}
        nameless = [list(row) for name, row in table(markup, "Ratings").items() if name != own]
        assert (len(nameless), nameless) == (len(hidden), sorted(nameless))


def test_the_neighbours_are_those_in_the_order_of_work(mill, page):
    links = re.findall(r'rel="(?:prev|next)" href="(.*?)"', page(10))
    assert links == [url(mill, "failure_mode", mill.failure_modes[n].pk) for n in (14, 45)]


def test_a_foreign_or_impossible_failure_mode_is_not_found(team, client_of):
    foreign = factories.make_team().failure_modes[0]
    for pk in (foreign.pk, 10**30):
        assert client_of(team.member).get(url(team, "failure_mode", pk)).status_code == 404


def test_each_of_several_actions_has_its_own_working(mill, page):
    lighter = mill.failure_modes[45].actions.create(text="Earth the tank")
    scores = {criterion.key: 0.25 for criterion in mill.project.action_criteria}
    lighter.ratings.create(member=mill.seat(mill.member), scores=scores)
    first, second = text_of(page(45)).split("Earth the tank")
    assert "0.05 × 0.5552 = 0.4839" in first
    assert second.count("0.05 × 0.2500 = 0.4687") == 2  # the action's, and the failure mode's


@pytest.mark.parametrize(
    ("status", "achieved", "expected"),
    [("done", True, False), ("open", False, True), ("dropped", False, False)],
)
def test_only_a_finished_action_is_said_to_have_lowered_the_risk(
    mill, page, status, achieved, expected
):
    rate_again(mill, "revealed", status)
    markup = page(45)
    assert ("The risk that remains is not" in markup) == achieved
    assert ('href="#after-' in markup) == achieved
    assert ("RPN1 is expected to go from 0.4802 to 0.9180" in markup) == expected


def test_whoever_takes_over_a_seat_is_not_told_its_anonymous_ratings(mill, page):
    change(mill, None, anonymous=True)
    seat, successor = mill.seat(mill.member), factories.make_user()
    assert seat.name in table(page(45, mill.member), "Ratings")
    link_account(mill.facilitator, mill.project.pk, seat.pk, successor.username)
    assert list(table(page(45, successor), "Ratings")) == ["Rater 1", "Rater 2", "Rater 3"]


def test_criteria_are_named_as_on_the_pages_that_asked_about_them(mill, page):
    headers = [rows[0] for title, rows in tables(page(0)) if title == "Member weights"]
    assert headers[0][1:6] == [criterion.name for criterion in mill.project.competence_criteria]


def test_fuzzy_vikor_can_be_redone_from_its_page(team, page):
    store_case(team, "yarn-mill")
    text = text_of(page(0))
    found = re.search(r"\((\S+) \+ 2 × (\S+) \+ (\S+)\) / 4 = ([\d.]+)", text)
    low, middle, high, score = map(float, found.groups())
    right = float(right_risks("yarn-mill", "hybrid")[0]["fuzzy_vikor"])
    assert ((low + 2 * middle + high) / 4, score) == (near(right), near(right))
