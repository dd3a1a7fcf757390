import pytest

from apps.core import limits
from apps.core.errors import Forbidden, Invalid
from apps.exchange.services import import_study
from apps.projects.models import FailureModeComparison
from apps.projects.selectors.comparisons import questionnaire, shortlist_of
from apps.projects.services import members
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.projects import create_project, update_project
from apps.projects.services.worksheet import set_shortlist
from apps.results.loading import load_study
from tests.factories import case, make_member, make_team, set_stage


def answer(client, address, *choices):
    """Go through the pairs as the pages offer them."""
    response = client.get(address)
    for winner, term in choices:
        form = response.context["form"]
        data = {name: form[name].value() for name in ("first", "second")}
        response = client.post(address, data | {"winner": winner, "term": term}, follow=True)
    return response


@pytest.fixture
def shortlist(team, lead):
    set_shortlist(*lead, [row.pk for row in team.failure_modes[:2]])


def test_pair_by_pair_to_the_weights(team, facilitator, url):
    address = url("compare", "factors")
    end = answer(facilitator, address, ("second", "weak"), ("same", "strong"), ("first", "weak"))
    # Row means of S: (1, 9^⅓, 25^⅓); of O and D: (5^-⅓, 3^-⅓, 1).
    severity, other = (1, 9 ** (1 / 3), 25 ** (1 / 3)), (5 ** (-1 / 3), 3 ** (-1 / 3), 1)
    sums = [s + 2 * o for s, o in zip(severity, other, strict=True)][::-1]
    s, o = (sum(x / total for x, total in zip(r, sums, strict=True)) for r in (severity, other))
    expected = {"Severity": s, "Occurrence": o, "Detection": o}
    assert dict(end.context["weights"]) == pytest.approx(
        {name: weight / (s + 2 * o) for name, weight in expected.items()}
    )
    assert "agree with each other" in end.text
    facilitator.post(url("remember_comparisons", "factors"))
    assert create_project(team.facilitator, name="Next").members.get().comparisons.count() == 3


def test_an_answer_at_odds_is_named_and_can_be_changed(lead, facilitator, url):
    keys = ["cost", "time_loss", "regulation", "prevention_policy", "reputation"]
    answers = [(a, b, "weak") for index, a in enumerate(keys) for b in keys[index + 1 :]]
    answers[3] = ("reputation", "cost", "absolute")
    save_comparisons(*lead, "actions", answers)
    end = facilitator.get(url("compare", "actions"))
    assert (end.context["at_odds"]["first"], end.context["at_odds"]["number"]) == ("Reputation", 4)
    assert end.context["judgement"].complete
    again = url("compare", "actions") + "?pair=4"
    assert facilitator.get(again).context["form"]["winner"].value() == "second"
    assert answer(facilitator, again, ("first", "absolute")).context["at_odds"] is None
    assert len(questionnaire(*lead, "actions").answers) == 10


def test_a_winner_needs_a_strength(facilitator, url):
    response = answer(facilitator, url("compare", "factors"), ("first", ""))
    assert "Say how much more" in response.text
    assert response.context["asked"].answers == []


@pytest.mark.parametrize(
    "bad", [("O", "O", "weak"), ("O", "X", "weak"), ("O", "D", "3"), ("S", "O", "weak"), ("O",)]
)
def test_a_bad_answer_is_named_and_none_is_saved(lead, bad):
    with pytest.raises(Invalid) as refusal:
        save_comparisons(*lead, "factors", [("O", "S", "weak"), bad])
    assert refusal.value.place == "comparisons[1]"
    assert questionnaire(*lead, "factors").answers == []


def test_the_facilitator_answers_only_for_those_who_cannot_sign_in(team, lead, history):
    answers = [("S", "O", "weak")]
    save_comparisons(*lead, "factors", answers, person_id=make_member(team.project).pk)
    with pytest.raises(Forbidden):
        save_comparisons(*lead, "factors", answers, person_id=team.seat(team.member).pk)
    assert [change[0] for change in history("comparison")] == ["create"]


def test_the_shortlist_page_searches_and_refuses(team, facilitator, url, monkeypatch):
    ids = [row.pk for row in team.failure_modes]
    found = facilitator.post(url("shortlist"), {"failure_modes": ids[:1], "q": "3", "search": ""})
    assert [row.pk for key in ("chosen", "others") for row in found.context[key]] == ids[::2]
    monkeypatch.setattr(limits, "SHORTLIST", 2)
    for chosen in (ids, [make_team().failure_modes[0].pk], ["x"]):
        assert "notice error" in facilitator.post(url("shortlist"), {"failure_modes": chosen}).text
        assert not team.project.failure_modes.filter(shortlisted=True).exists()
    facilitator.post(url("shortlist"), {"failure_modes": ids[:2]})
    assert "Pair 1 of 1" in facilitator.get(url("compare", "failure_modes")).text


@pytest.mark.usefixtures("shortlist")
def test_the_shortlist_gives_ahp_priorities_until_a_row_leaves_it(team, lead, facilitator, url):
    end = answer(facilitator, url("compare", "failure_modes"), ("second", "weak"))
    assert dict(end.context["weights"]) == pytest.approx({"Hazard 2": 0.75, "Hazard 1": 0.25})
    raters = facilitator.get(url("team")).context["team"].raters
    assert [seat.compared_shortlist for seat in raters] == [True, False, False]
    set_shortlist(*lead, [row.pk for row in team.failure_modes[1:]])
    assert not FailureModeComparison.objects.exists()


@pytest.mark.usefixtures("shortlist")
def test_shortlist_answers_are_as_private_as_ratings(team, lead, facilitator, url):
    seat = team.seat(team.member)
    save_comparisons(team.member, team.project.pk, "failure_modes", [("2", "1", "strong")])
    address = url("compare_for", "failure_modes", seat.pk)
    assert "Much more" in facilitator.get(address).text
    update_project(*lead, anonymous=True)
    assert facilitator.get(address).status_code == 403
    set_stage(team.project, "rating")
    assert facilitator.get(address).status_code == 409
    members.end_access(*lead, seat.pk)
    for page in (address, f"{address}?pair=1"):
        assert facilitator.get(page).context["asked"].answers == []


def test_the_pages_have_the_shortlist_that_is_scored(team):
    study = case("shoe-soles")
    implied = import_study(team.member, study)
    study["failure_modes"][0]["shortlisted"] = False
    unmarked = import_study(team.member, study)
    for project, has_shortlist in ((implied, True), (unmarked, False)):
        refs = [row.ref for row in shortlist_of(project)]
        assert (refs, bool(refs)) == (load_study(project.pk).study.shortlist, has_shortlist)
