"""What the facilitator of an anonymous project might try, to single out one rater."""

import pytest
from django.urls import reverse

from apps.core.errors import Conflict, Forbidden
from apps.exchange.services import copy_project
from apps.library.models import SavedExpert
from apps.projects.models import Project, Rating
from apps.projects.services import competence, members, reuse
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.projects import update_project
from apps.projects.weighting import vote_shares
from apps.rating import services as rating
from apps.results.selectors import get_result
from apps.worksheets import services as worksheets
from tests.factories import case, make_member, rate, set_stage
from tests.yarn_mill import make_mill


@pytest.fixture
def mill(db):
    mill = make_mill(anonymous=True)
    mill.lead = mill.facilitator, mill.pk
    mill.ids = [mill.seat(user).pk for user in mill.raters]
    mill.expert = mill.project.experts.first().pk
    return mill


def scores(mill):
    rows = get_result(*mill.lead, fresh=True)["failure_modes"]
    return [row["scores"][key] for row in rows for key in ("rpn1", "rpn2", "classic")]


def direct(ids, *weights):
    return "direct", dict(zip(ids, weights, strict=True))


def compare_for_a_seat(mill, topic, answer):
    members.end_access(*mill.lead, mill.ids[0])
    save_comparisons(*mill.lead, topic, [answer], person_id=mill.ids[0])


def add_a_saved_expert(mill):
    answers = case("yarn-mill")["experts"][0]["competence_comparisons"]
    SavedExpert.objects.create(name="Another", comparisons=answers)
    reuse.add_saved_experts(*mill.lead)


ATTEMPTS = {
    "all the weight": lambda m: members.set_weighting(*m.lead, *direct(m.ids, 1, 0, 0)),
    "a little more weight": lambda m: members.set_weighting(*m.lead, *direct(m.ids, 1.1, 1, 1)),
    "weights one by one": lambda m: [members.update_member(*m.lead, pk, weight=1) for pk in m.ids],
    "another basis": lambda m: update_project(*m.lead, member_weighting="equal"),
    "answers": lambda m: competence.answer_competence(*m.lead, m.ids[0], {"experience": 0}),
    "scores": lambda m: competence.set_competence(*m.lead, m.ids[0], {}),
    "an expert less": lambda m: competence.remove_expert(*m.lead, m.expert),
    "an expert more": add_a_saved_expert,
    "an expert's answers": lambda m: save_comparisons(
        *m.lead, "competence", [["education", "experience", "absolute"]], person_id=m.expert
    ),
    "factor comparisons": lambda m: compare_for_a_seat(m, "factors", ["D", "S", "absolute"]),
    "action comparisons": lambda m: compare_for_a_seat(
        m, "actions", ["reputation", "regulation", "absolute"]
    ),
    "leaving one out": lambda m: members.update_member(*m.lead, m.ids[0], rates=False),
    "showing names": lambda m: update_project(*m.lead, anonymous=False),
}


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_nothing_moves_the_weights_after_the_reveal(mill, attempt):
    before = scores(mill)
    with pytest.raises(Conflict):
        ATTEMPTS[attempt](mill)
    assert scores(mill) == pytest.approx(before, abs=1e-12)


def test_a_later_round_frees_no_weight_and_takes_no_paper_form_for_a_rater(mill):
    rating.open_round(*mill.lead)
    for attempt in ("a little more weight", "action comparisons"):
        with pytest.raises(Conflict, match="weights are fixed"):
            ATTEMPTS[attempt](mill)
    with pytest.raises(Conflict, match="has rated in person"):
        rating.save_ratings(*mill.lead, {mill.failure_mode("1").pk: {"O": 1}}, paper_of=mill.ids[1])
    scored = {mill.action("46").pk: {"cost": 1}}
    with pytest.raises(Conflict, match="has rated in person"):
        rating.save_action_ratings(*mill.lead, scored, paper_of=mill.ids[1])


def test_someone_joins_and_leaves_and_the_others_keep_their_weights(mill):
    before = scores(mill)
    newcomer = members.add_member(*mill.lead, name="New")
    assert vote_shares(Project.objects.get())[newcomer.pk] == pytest.approx(1 / 4)
    assert scores(mill) == pytest.approx(before, abs=1e-12)
    members.remove_member(*mill.lead, newcomer.pk)
    assert scores(mill) == pytest.approx(before, abs=1e-12)


def test_weights_that_lay_unused_do_not_wake_when_someone_leaves(team, lead):
    update_project(*lead, anonymous=True)
    raters = list(team.project.members.filter(rates=True))
    unweighted = make_member(team.project)
    for seat, weight in zip(raters, (1, 0, 0), strict=True):
        members.update_member(*lead, seat.pk, weight=weight)
        rate(seat, team.failure_modes[0], 2, 3, 4)
    set_stage(team.project, "discussion")
    members.remove_member(*lead, unweighted.pk)
    assert list(vote_shares(Project.objects.get()).values()) == pytest.approx([1 / 3] * 3)


def test_before_the_reveal_weights_may_differ_but_not_single_anyone_out(team, lead):
    ids = list(vote_shares(team.project))
    members.set_weighting(*lead, *direct(ids, 1, 0, 0))
    with pytest.raises(Conflict, match="five times"):
        update_project(*lead, anonymous=True)
    members.set_weighting(*lead, *direct(ids, 5, 1, 1))
    update_project(*lead, anonymous=True)
    rating.start_rating(*lead)
    for user in (team.member, team.teammate):
        rate(team.seat(user), team.failure_modes[0], 2, 3, 4)
    members.set_weighting(*lead, *direct(ids, 1, 2, 1))
    for weights in ((1, 0, 0), (1, 1, 0), (1000, 1, 1)):
        with pytest.raises(Conflict, match="five times"):
            members.set_weighting(*lead, *direct(ids, *weights))


def test_a_file_with_lopsided_weights_is_rated_again_only_on_even_ones(db):
    people = case("yarn-mill")["members"]
    weighted = [each | {"weight": weight} for each, weight in zip(people, (1, 0, 0), strict=True)]
    mill = make_mill(anonymous=True, members=weighted)
    with pytest.raises(Conflict, match="five times"):
        rating.open_round(mill.facilitator, mill.pk)
    members.set_weighting(mill.facilitator, mill.pk, "equal")
    assert rating.open_round(mill.facilitator, mill.pk).is_open


def test_a_copy_takes_no_anonymous_rating(mill):
    with pytest.raises(Forbidden) as refusal:
        copy_project(*mill.lead, "Copy", with_ratings=True)
    assert refusal.value.code == "anonymous"
    copy = copy_project(*mill.lead, "Copy")
    assert not Rating.objects.filter(round__project=copy).exists()


def test_a_worksheet_cannot_stretch_one_raters_bounds(mill):
    cells = b"No,Failure mode,DM1 O,DM1 S,DM1 D,DM2 O,DM2 S,DM2 D\n99,Bait,10,10,10,1,1,1\n"
    worksheets.merge_worksheet(*mill.lead, cells)
    assert not mill.failure_mode("99").ratings.exists()


def test_the_team_page_says_why_the_weights_cannot_change(mill, client_of):
    page = client_of(mill.facilitator).get(reverse("projects:team", args=[mill.pk])).text
    assert "so the weights are fixed" in page
    assert "With unequal weights, someone could work out" in page
    assert "Save the weights" not in page
