from datetime import timedelta

import pytest
from django.utils import timezone

from apps.actions.models import ActionRating, AfterRating
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Change, Job
from apps.projects.models import Project, Rating
from apps.rating import selectors, services
from tests import factories

WHOLE = {"O": 3, "S": 8, "D": 5}


def save(team, user, answer, index=0, **options):
    answers = {team.failure_modes[index].pk: answer}
    return services.save_ratings(user, team.project.pk, answers, **options)[0]


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def test_taps_add_up_to_one_rating_and_null_takes_one_back(rating):
    for answer in ({"O": 3}, {"S": 8}, {"D": 5}, {"note": " Seen it twice "}, {"O": None}):
        save(rating, rating.member, answer)
    stored = Rating.objects.get()
    assert (stored.positions, stored.note) == ({"O": None, "S": 8, "D": 5}, "Seen it twice")
    assert Change.objects.filter(rater_id=stored.member_id).count() == 5


def test_a_repeat_leaves_no_history_and_nothing_is_scored_while_blind(rating):
    moment = ago(1)
    for _ in range(2):
        save(rating, rating.member, WHOLE, given_at=moment)
    assert Change.objects.filter(subject="projects.rating").count() == 1
    assert not Job.objects.exists()


def test_words_are_stored_as_their_place_on_the_scale(rating):
    Project.objects.update(rating_scale="seven_term")
    stored = save(rating, rating.member, {"O": "VL", "S": "MH", "D": "VH"})
    assert stored.positions == {"O": 1, "S": 5, "D": 7}


@pytest.mark.parametrize(
    ("answer", "place"),
    [
        ({"S": 11}, "S"),
        ({"S": 0}, "S"),
        ({"O": 2.5}, "O"),
        ({"D": True}, "D"),
        ({"D": float("nan")}, "D"),
        ({"D": [1]}, "D"),
        ({"X": 1}, "X"),
        ({"note": 5}, "note"),
        ({"note": "a\0b"}, "note"),
        ({"note": "x" * 5001}, "note"),
    ],
)
def test_a_bad_answer_names_its_place(rating, answer, place):
    with pytest.raises(Invalid) as refusal:
        save(rating, rating.member, WHOLE | answer)
    assert refusal.value.place == place
    assert not Rating.objects.exists()


def test_many_answers_are_saved_together_or_not_at_all(rating):
    first, second, _third = (mode.pk for mode in rating.failure_modes)
    with pytest.raises(Invalid) as refusal:
        services.save_ratings(rating.member, rating.project.pk, {first: WHOLE, second: {"S": 11}})
    assert refusal.value.place == f"{second}.S"
    foreign = factories.make_team().failure_modes[0].pk
    with pytest.raises(NotFound):
        services.save_ratings(rating.member, rating.project.pk, {first: WHOLE, foreign: WHOLE})
    assert not Rating.objects.exists()


def test_only_raters_rate(rating):
    with pytest.raises(Forbidden):
        save(rating, rating.viewer, WHOLE)
    with pytest.raises(NotFound):
        save(rating, rating.outsider, WHOLE)
    rating.project.members.filter(user=rating.member).update(rates=False)
    with pytest.raises(Forbidden):
        save(rating, rating.member, WHOLE)


@pytest.mark.parametrize("stage", ["setup", "discussion", "closed"])
def test_a_team_rates_only_in_a_round(team, stage):
    factories.set_stage(team.project, stage)
    with pytest.raises(Conflict):
        save(team, team.member, WHOLE)


def test_a_sole_rater_needs_no_round(team):
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    assert save(team, team.facilitator, WHOLE).round.number == 1
    assert Job.objects.count() == 1


def test_a_late_retry_never_replaces_a_newer_answer(rating):
    save(rating, rating.member, {"S": 3}, given_at=ago(30))
    save(rating, rating.member, {"S": 3}, given_at=ago(10))
    with pytest.raises(Conflict) as refusal:
        save(rating, rating.member, {"S": 5}, given_at=ago(20))
    assert refusal.value.code == "superseded"
    assert Rating.objects.get().severity == 3


def test_a_late_retry_gives_way_to_an_answer_from_the_api(rating):
    save(rating, rating.member, {"S": 9})
    with pytest.raises(Conflict):
        save(rating, rating.member, {"S": 2}, given_at=ago(5))


def test_a_clock_that_runs_ahead_blocks_no_later_answer(rating):
    save(rating, rating.member, {"S": 2}, given_at=ago(-3600))
    assert save(rating, rating.member, {"S": 9}, given_at=timezone.now()).severity == 9


def test_a_paper_form_is_recorded_as_such(rating):
    seat = rating.seat(rating.member)
    stored = save(rating, rating.facilitator, WHOLE, paper_of=seat.pk)
    assert (stored.member, stored.from_paper) == (seat, True)
    assert Change.objects.get(subject="projects.rating").actor == rating.facilitator
    with pytest.raises(Forbidden):
        save(rating, rating.teammate, WHOLE, paper_of=seat.pk)


def test_a_members_own_answer_beats_paper_whichever_came_first(rating):
    seat = rating.seat(rating.member).pk
    save(rating, rating.facilitator, WHOLE, paper_of=seat)
    own = save(rating, rating.member, {"S": 10}, given_at=ago(60))
    assert (own.severity, own.from_paper) == (10, False)
    with pytest.raises(Conflict):
        save(rating, rating.facilitator, WHOLE, paper_of=seat)


def test_a_further_round_starts_from_the_last_answer_and_keeps_it(rating):
    pk = rating.project.pk
    save(rating, rating.member, WHOLE)
    services.reveal(rating.facilitator, pk)
    services.open_round(rating.facilitator, pk, "chosen", [rating.failure_modes[0].pk])
    save(rating, rating.member, {"S": 4})
    kept = Rating.objects.order_by("round__number").values_list("occurrence", "severity")
    assert list(kept) == [(3, 8), (3, 4)]
    with pytest.raises(Conflict, match="not being rated"):
        save(rating, rating.member, WHOLE, index=1)
    with pytest.raises(Conflict, match="round 1"):
        save(rating, rating.member, WHOLE, round_number=1)


def test_actions_are_rated_in_a_round(team, action):
    pk = team.project.pk
    with pytest.raises(Conflict):
        services.save_action_ratings(team.member, pk, {action.pk: {"cost": 1}})
    services.open_round(team.facilitator, pk, "actions")
    for answer in ({"cost": 0, "regulation": 1}, {"time_loss": 0.25, "regulation": None}):
        services.save_action_ratings(team.member, pk, {action.pk: answer})
    for bad in ({"cost": 0.3}, {"cost": True}, {"cost": "1"}, {"cost": [1]}, {"price": 1}):
        with pytest.raises(Invalid):
            services.save_action_ratings(team.member, pk, {action.pk: bad})
    with pytest.raises(Conflict, match="newer"):
        services.save_action_ratings(team.member, pk, {action.pk: {"cost": 1}}, given_at=ago(9))
    assert ActionRating.objects.get().scores == {"cost": 0, "time_loss": 0.25}


def test_the_last_final_answer_after_an_action_reveals_them(team, done_action):
    factories.set_stage(team.project, "closed")
    where = team.project.pk, done_action.pk
    for user in (team.facilitator, team.teammate):
        services.save_after_rating(user, *where, WHOLE)
    services.save_after_rating(team.member, *where, WHOLE, final=False)
    assert selectors.revealed_after_ratings(team.facilitator, where[0], where[1:]) == {}

    for _ in range(2):
        services.save_after_rating(team.member, *where, {})
    assert len(selectors.revealed_after_ratings(team.viewer, where[0], where[1:])[where[1]]) == 3
    with pytest.raises(Conflict):
        services.save_after_rating(team.member, *where, {"S": 1})


def test_an_open_action_is_not_rated_again(team, action):
    with pytest.raises(Conflict):
        services.save_after_rating(team.member, team.project.pk, action.pk, WHOLE)
    assert not AfterRating.objects.exists()
