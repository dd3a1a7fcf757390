"""A facilitator and three members go from an empty project to an agreed ranking."""

import re
from itertools import combinations
from math import prod

import pytest
from playwright.sync_api import expect

from apps.projects.models import Project
from apps.results.selectors import get_result
from tests import factories
from tests.browser.rating import expect_saved, tap
from tests.browser.tools import accessibility_violations, scrolls_sideways

OPERATOR, FITTER, OFFICER = TEAM = ["Operator", "Fitter", "Safety officer"]
CRUSH, OIL, NOISE = HAZARDS = ["Hand under the ram", "Oil on the floor", "Noise"]
NOTE = "The two-hand control is bridged at night"

# What is typed into the competence form, and the five scores that it stands for.
BACKGROUNDS = {
    OPERATOR: ((5, 12, 2, 70, 1), (5, 5, 2, 3, 1)),
    FITTER: ((4, 2, 3, 85, 2), (4, 2, 3, 4, 2)),
    OFFICER: ((3, 7, 5, 95, 5), (3, 4, 5, 5, 5)),
}
# An answer for each pair in turn: "-" before a term says that the second matters more.
EXPERT = ["slight", "strong", "weak", "weak", "weak", "weak", "same", "-slight", "same", "slight"]
FACTOR_ANSWERS = {
    OPERATOR: ["-strong", "same", "strong"],
    FITTER: ["slight", "weak", "weak"],
    OFFICER: ["-weak", "slight", "very_strong"],
}
OFFICERS_CRITERIA = ["slight", "-strong", "same", "same", "-strong", "same", "same", *["weak"] * 3]

FIRST_ROUND = {
    OPERATOR: {CRUSH: (6, 10, 7), OIL: (7, 3, 2), NOISE: (8, 4, 2)},
    FITTER: {CRUSH: (2, 7, 4), OIL: (6, 4, 3), NOISE: (9, 5, 3)},
    OFFICER: {CRUSH: (3, 8, 5), OIL: (5, 3, 1)},
}
SECOND_ROUND = {OPERATOR: (6, 10, 7), FITTER: (5, 9, 6), OFFICER: (5, 9, 5)}
ACTION_ANSWERS = {OPERATOR: (3, 2, 1, 1, 2), FITTER: (4, 3, 1, 2, 3), OFFICER: (2, 2, 1, 1, 5)}

TRIANGLES = {
    "same": (1, 1, 1),
    "slight": (1, 1, 3),
    "weak": (1, 3, 5),
    "strong": (3, 5, 7),
    "very_strong": (5, 7, 9),
}


def buckley(answers, size):
    rows = [[(1, 1, 1)] * size for _ in range(size)]
    for (a, b), answer in zip(combinations(range(size), 2), answers, strict=True):
        winner, loser = (b, a) if answer.startswith("-") else (a, b)
        rows[winner][loser] = low, middle, high = TRIANGLES[answer.lstrip("-")]
        rows[loser][winner] = 1 / high, 1 / middle, 1 / low
    means = [[prod(cell[k] for cell in row) ** (1 / size) for k in range(3)] for row in rows]
    totals = [sum(mean[k] for mean in means) for k in range(3)]
    crisp = [sum(mean[k] / totals[2 - k] for k in range(3)) for mean in means]
    return [weight / sum(crisp) for weight in crisp]


def dot(weights, values):
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def team_mean(scores):
    weights = [dot(buckley(EXPERT, 5), BACKGROUNDS[name][1]) for name in scores]
    return dot(weights, scores.values()) / sum(weights)


def expected_scores():
    """Name -> (RPN1, RPN2, RPN3), worked out from the method with none of the product's code."""
    own = {hazard: {} for hazard in HAZARDS}
    for name in TEAM:
        ratings = FIRST_ROUND[name] | {CRUSH: SECOND_ROUND[name]}
        half_range = (max(map(max, ratings.values())) - 1) / 2
        for hazard, levels in ratings.items():
            gammas = [(1 + half_range) / (level - 1 + half_range) for level in levels]
            own[hazard][name] = dot(buckley(FACTOR_ANSWERS[name], 3), gammas)
    criteria = dict.fromkeys(TEAM, [0.2] * 5) | {OFFICER: buckley(OFFICERS_CRITERIA, 5)}
    rpn2 = team_mean({n: dot(criteria[n], [(a - 1) / 4 for a in ACTION_ANSWERS[n]]) for n in TEAM})
    rpn1 = {hazard: team_mean(scores) for hazard, scores in own.items()}
    scores = {hazard: (risk, None, risk) for hazard, risk in rpn1.items()}
    return scores | {CRUSH: (rpn1[CRUSH], rpn2, 0.95 * rpn1[CRUSH] + 0.05 * rpn2)}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def expect_text(page, text):
    expect(page.locator("main")).to_contain_text(text, use_inner_text=True)


def compare(page, answers):
    for number, answer in enumerate(answers, start=1):
        expect_text(page, f"Pair {number} of")
        winner = "same" if answer == "same" else "second" if answer.startswith("-") else "first"
        page.check(f"[name=winner][value={winner}]")
        if answer != "same":
            page.check(f"[name=term][value={answer.lstrip('-')}]")
        press(page, "Save and go on")
    follow(page, "Continue")


def prepare(facilitator, user):
    """Returns each member's personal link."""
    facilitator.goto("/")
    follow(facilitator, "New project")
    facilitator.get_by_label("Name", exact=True).fill("Press shop")
    press(facilitator, "Create the project")
    press(facilitator, "Add a hazard")
    facilitator.keyboard.type("".join(f"{hazard}\n" for hazard in HAZARDS))
    expect_text(facilitator, "All changes saved.")

    follow(facilitator, "Add a team")
    for name in TEAM:
        facilitator.get_by_label("Name", exact=True).fill(name)
        press(facilitator, "Add to the team")
        expect_text(facilitator, f"{name} is in the team.")
    facilitator.locator("main").get_by_role("link", name=str(user)).click()
    facilitator.get_by_label("Takes part in rating").uncheck()
    press(facilitator, "Save")
    follow(facilitator, "Experts: what counts as competence")
    facilitator.get_by_label("Expert's name").fill("OHS specialist")
    press(facilitator, "Add and start comparing")
    compare(facilitator, EXPERT)
    follow(facilitator, "Team")
    follow(facilitator, "Invite by link or QR code")
    press(facilitator, "Make the links")
    return {name: facilitator.get_by_label(f"Link for {name}").input_value() for name in TEAM}


def join(page, name, link):
    page.goto(link)
    press(page, "Join the team")
    follow(page, "Answer")
    relevance, years, education, test, repetition = BACKGROUNDS[name][0]
    page.check(f"[name=answer-job_relevance][value='{relevance}']")
    page.fill("[name=answer-experience]", str(years))
    page.check(f"[name=answer-education][value='{education}']")
    page.fill("[name=answer-test_result]", str(test))
    page.check(f"[name=answer-repetition][value='{repetition}']")
    press(page, "Save the answers")
    follow(page, "Answer")
    compare(page, FACTOR_ANSWERS[name])
    if name == OFFICER:
        follow(page, "Answer")
        compare(page, OFFICERS_CRITERIA)
    follow(page, "Rate")
    expect_text(page, "Rating has not started")


def type_levels(page, *rows):
    expect(page.locator("#grid input:focus")).to_be_visible()
    page.keyboard.type("".join(str(level) for row in rows for level in row))
    expect_saved(page)


def rate_first_round(facilitator, operator, fitter, officer):
    for hazard, levels in FIRST_ROUND[OPERATOR].items():
        expect(operator.get_by_role("heading", name=hazard)).to_be_visible()
        tap(operator, *levels)
        if hazard == CRUSH:
            operator.get_by_label("Note").fill(NOTE)
            assert not scrolls_sideways(operator)
        press(operator, "Next")
    expect_text(operator, "All rated and saved")
    expect(facilitator.locator("li", has_text=OPERATOR)).to_contain_text("3 of 3 rated")

    follow(fitter, "Keyboard grid")
    type_levels(fitter, FIRST_ROUND[FITTER][CRUSH], FIRST_ROUND[FITTER][OIL])
    facilitator.locator("li", has_text=FITTER).get_by_role("link", name="Paper form").click()
    type_levels(facilitator, FIRST_ROUND[FITTER][NOISE])
    follow(facilitator, "Back to the room screen")

    for levels in FIRST_ROUND[OFFICER].values():
        tap(officer, *levels)
        press(officer, "Next")
    press(officer, "Skip")
    expect_text(officer, "Some are still unrated")


def discuss(facilitator, operator):
    first = facilitator.locator("article").first
    expect(first).to_contain_text(re.compile(f"{CRUSH}.*Flagged.*Disputed.*{NOTE}", re.DOTALL))
    expect(facilitator.locator("article")).to_have_count(1)
    facilitator.get_by_role("link", name=re.compile("^All")).click()
    expect(facilitator.locator("article", has_text=NOISE)).to_contain_text("Paper form")

    follow(operator, "Go to the discussion")
    follow(operator, "Discuss")
    operator.get_by_label("Your comment").fill("Ask the night shift")
    press(operator, "Add the comment")
    expect(operator.locator("#comments li")).to_contain_text("Ask the night shift")


def rate_second_round(facilitator, operator, fitter, officer):
    press(facilitator, "Open another round")
    expect(facilitator.get_by_label(CRUSH)).to_be_checked()
    press(facilitator, "Open the round")
    expect_text(operator, "A new round is open")
    assert accessibility_violations(operator) == []
    follow(operator, "Go to the round")
    press(operator, "Keep my answers")
    expect_text(fitter, "Rate in round 2")
    type_levels(fitter, SECOND_ROUND[FITTER])
    expect_text(officer, "Rate in round 2")
    tap(officer, *SECOND_ROUND[OFFICER])
    expect_saved(officer)
    expect_text(facilitator, "Everyone has finished")
    press(facilitator, "Reveal the ratings")
    expect(facilitator.locator("article").first).to_contain_text("Came closer")


def rate_an_action(facilitator, operator, fitter, officer):
    follow(facilitator, "Discuss")
    expect_text(facilitator, "Ask the night shift")
    follow(facilitator, "Add an action")
    facilitator.get_by_label("What will be done?").fill("Fit a light curtain")
    press(facilitator, "Add the action")
    follow(facilitator, "Discussion")
    follow(facilitator, "Rate the actions")
    press(facilitator, "Open the round")
    for page in (operator, fitter, officer):
        expect_text(page, "Fit a light curtain")
    tap(operator, *ACTION_ANSWERS[OPERATOR])
    type_levels(fitter, ACTION_ANSWERS[FITTER])
    tap(officer, *ACTION_ANSWERS[OFFICER])
    expect_text(facilitator, "Everyone has finished")
    press(facilitator, "Reveal the ratings")


def test_a_whole_session(page_of):
    user = factories.make_user()
    facilitator = page_of(user)
    members = {name: page_of(phone=name == OPERATOR, reduced_motion="reduce") for name in TEAM}
    pages = [facilitator, *members.values()]
    for name, link in prepare(facilitator, user).items():
        join(members[name], name, link)

    follow(facilitator, "Rate")
    expect(facilitator.get_by_text("Joined", exact=True)).to_have_count(3)
    press(facilitator, "Start rating")
    rate_first_round(*pages)
    for tab in ("Rate", "Discussion", "Results", "Overview", "History", "Rate"):
        with facilitator.expect_navigation():
            follow(facilitator, tab)
        assert NOTE not in facilitator.content()
    press(facilitator, "Reveal the ratings")
    expect_text(facilitator, f"{OFFICER} has rated 2 of 3.")
    press(facilitator, "Reveal anyway")

    discuss(facilitator, members[OPERATOR])
    rate_second_round(*pages)
    rate_an_action(*pages)

    expected = expected_scores()
    for hazard, scores in expected.items():
        row = facilitator.locator("#order tr", has_text=hazard)
        for number, score in enumerate(scores, start=1):
            shown = "–" if score is None else f"{score:.4f}"
            expect(row.locator(f"[data-label=RPN{number}]")).to_contain_text(shown)
    for row in get_result(user, Project.objects.get().pk, fresh=True)["failure_modes"]:
        scores = tuple(row["scores"][key] for key in ("rpn1", "rpn2", "rpn3"))
        assert scores == pytest.approx(expected[row["name"]], abs=1e-9)

    second_place = sorted(rpn3 for _rpn1, _rpn2, rpn3 in expected.values())[1]
    facilitator.fill("input[name=rpn3_threshold]", f"{second_place + 0.001:.3f}")
    expect(facilitator.locator("#rpn3_threshold-sides")).to_contain_text("Act now: 2")
    press(facilitator, "Save the thresholds")
    expect_text(facilitator, "Act now on 2 hazards out of 3.")
