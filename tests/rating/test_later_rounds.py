"""What counts after a later round, for failure modes, actions and ratings after an action."""

import pytest

from apps.actions import services as actions
from apps.actions.models import ActionRating
from apps.core.errors import Invalid
from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.projects.access import access_to
from apps.projects.services import members
from apps.rating import selectors, services
from apps.results.selectors import get_result

GRAVE = {"O": 3, "S": 10, "D": 5}
NOTHING = dict.fromkeys(GRAVE)


def save(team, answer, user=None, **options):
    answers = {team.failure_modes[0].pk: answer}
    services.save_ratings(user or team.member, team.project.pk, answers, **options)


def own(team):
    pk = team.failure_modes[0].pk
    return selectors.own_ratings(team.member, team.project.pk, [pk])[pk]


def done(team):
    progress = selectors.get_progress(team.facilitator, team.project.pk)
    return next(each.done for each in progress.members if each.member.user == team.member)


def revealed(team):
    services.reveal(team.facilitator, team.project.pk)
    rows = get_result(team.facilitator, team.project.pk, fresh=True)["failure_modes"]
    return next(row for row in rows if row["id"] == team.failure_modes[0].pk)


@pytest.fixture
def first(rating):
    """The first round's result, with the second round open."""
    save(rating, GRAVE)
    save(rating, {"O": 2, "S": 2, "D": 2}, rating.teammate)
    row = revealed(rating)
    services.open_round(rating.facilitator, rating.project.pk)
    return row


def test_taking_back_returns_to_the_earlier_rating_and_its_flag(rating, first):
    save(rating, {"S": 2})
    save(rating, NOTHING)
    assert (own(rating).values, own(rating).started, done(rating)) == (GRAVE, False, 0)
    row = revealed(rating)
    assert (row["flagged"], row["scores"]) == (True, first["scores"])


def test_a_tap_after_taking_back_starts_from_the_earlier_rating(rating, first):
    for answer in ({"O": 9, "S": 2}, NOTHING, {"D": 1}):
        save(rating, answer)
    assert (own(rating).values, done(rating)) == (GRAVE | {"D": 1}, 1)


def test_a_withdrawn_vote_stops_counting(rating, first):
    save(rating, {}, withdraw=True)
    save(rating, {"note": "Not my shift"})
    assert (own(rating).withdrawn, done(rating)) == (True, 1)
    assert not revealed(rating)["flagged"]


def test_a_withdrawal_can_be_taken_back(rating, first):
    save(rating, {}, withdraw=True)
    save(rating, NOTHING)
    assert revealed(rating)["scores"] == first["scores"]


def test_a_half_typed_paper_form_neither_counts_nor_mixes_and_is_kept(rating, first):
    save(rating, {"O": 1, "S": 2}, rating.facilitator, paper_of=rating.seat(rating.member).pk)
    assert done(rating) == 0
    row = revealed(rating)
    assert (row["flagged"], row["scores"]) == (True, first["scores"])
    (missed,) = selectors.missed_answers(access_to(rating.member, rating.project.pk))
    assert (missed.reason, missed.values) == ("incomplete", {"O": 1, "S": 2})


def test_a_round_does_not_wait_for_someone_whose_access_has_ended(rating):
    pk = rating.project.pk
    members.end_access(rating.facilitator, pk, rating.seat(rating.teammate).pk)
    waiting = selectors.get_progress(rating.facilitator, pk).unfinished
    assert [each.member.user for each in waiting] == [rating.facilitator, rating.member]


def score(team, action, value, user=None, **options):
    scores = {each.key: value for each in team.project.action_criteria}
    services.save_action_ratings(
        user or team.member, team.project.pk, {action.pk: scores}, **options
    )


@pytest.fixture
def scored(rating, action):
    """Round 2 scored the action, and round 3 is open on the actions again."""
    pk = rating.project.pk
    save(rating, GRAVE)
    services.reveal(rating.facilitator, pk)
    services.open_round(rating.facilitator, pk, "actions")
    score(rating, action, 0.25)
    assert revealed(rating)["scores"]["rpn2"] == pytest.approx(0.25)
    services.open_round(rating.facilitator, pk, "actions")
    return rating


def test_a_second_round_on_the_actions_starts_undone_and_keeps_the_first(scored, action):
    pk = scored.project.pk
    assert (done(scored), [each.left for each in selectors.waiting_for(scored.member)]) == (0, [1])
    assert not selectors.own_action_ratings(scored.member, pk, [action.pk])[action.pk].started
    score(scored, action, 1)
    assert done(scored) == 1
    assert revealed(scored)["scores"]["rpn2"] == pytest.approx(1)
    ballots = selectors.revealed_action_ratings(scored.viewer, pk, [action.pk])[action.pk]
    assert [(b.round, b.values["cost"], b.counts) for b in ballots] == [
        (2, 0.25, False),
        (3, 1, True),
    ]


@pytest.mark.parametrize(("withdraw", "rpn2"), [(False, 0.25), (True, None)])
def test_scores_are_taken_back_or_withdrawn_like_ratings(scored, action, withdraw, rpn2):
    score(scored, action, 1)
    score(scored, action, None, withdraw=withdraw)
    assert revealed(scored)["scores"]["rpn2"] == pytest.approx(rpn2)


def test_every_round_on_the_actions_travels_in_a_file_and_a_copy(scored, action):
    user, pk = scored.facilitator, scored.project.pk
    services.reveal(user, pk)
    assert export_study(user, pk)["version"] == 1
    services.open_round(user, pk, "actions")
    score(scored, action, 1)
    services.reveal(user, pk)
    study = export_study(user, pk)
    assert study["version"] == 2
    for twin in (import_study(user, study), copy_project(user, pk, "Copy", with_ratings=True)):
        rows = ActionRating.objects.filter(member__project=twin)
        assert [(row.round.number, row.scores["cost"]) for row in rows] == [(2, 0.25), (4, 1)]

    study["failure_modes"][0]["actions"][0]["earlier_ratings"][0]["round"] = 4
    with pytest.raises(Invalid, match="later round"):
        import_study(user, study)


@pytest.mark.parametrize("on_paper", [False, True])
def test_an_unfinished_answer_leaves_the_last_rating_after_an_action(team, done_action, on_paper):
    where = team.project.pk, done_action.pk
    services.save_after_rating(team.member, *where, GRAVE)
    actions.reveal_rerating(team.facilitator, *where)
    actions.open_rerating(team.facilitator, *where)
    if on_paper:
        paper = {"paper_of": team.seat(team.member).pk, "final": False}
        services.save_after_rating(team.facilitator, *where, {"S": 1}, **paper)
    else:
        services.save_after_rating(team.member, *where, NOTHING, final=False)
        assert selectors.own_after_rating(team.member, *where).values == GRAVE
    actions.reveal_rerating(team.facilitator, *where)
    (ballot,) = selectors.revealed_after_ratings(team.viewer, where[0], where[1:])[where[1]]
    assert (ballot.values, ballot.from_paper) == (GRAVE, False)
