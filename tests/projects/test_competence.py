import pytest
from django.urls import reverse
from django.utils import timezone

from apps.core.errors import Forbidden, Invalid
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.studyfile.parser import parse_study
from apps.library import knowledge
from apps.library.models import Attempt, Profile, SavedExpert
from apps.projects.competence import scores_from
from apps.projects.models import Project
from apps.projects.selectors import team as selectors
from apps.projects.services import competence
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.projects import create_project
from apps.results.selectors import get_result
from tests.factories import case, set_stage
from tests.forms import open_form

ANSWERS = {"job_relevance": 5, "experience": 7, "education": 3, "test_result": 60, "repetition": 1}
FORM = {f"answer-{key}": answer for key, answer in ANSWERS.items()}


@pytest.mark.parametrize(
    ("key", "answers", "scores"),
    [
        ("experience", [0, 1, 1.5, 3, 3.5, 6, 7, 10, 10.5], [1, 1, 2, 2, 3, 3, 4, 4, 5]),
        ("test_result", [50, 55, 56, 65, 66, 80, 81, 90, 91], [1, 1, 2, 2, 3, 3, 4, 4, 5]),
        ("test_result", [0, 49, 100], [None, None, 5]),
    ],
)
def test_answers_give_the_method_s_scores(key, answers, scores):
    assert [scores_from(Project(), {key: answer}).get(key) for answer in answers] == scores


@pytest.mark.parametrize(
    ("key", "answer"),
    [("experience", float("nan")), ("test_result", 101), ("education", True), ("height", 3)],
)
def test_a_bad_answer_is_refused_by_name(key, answer):
    with pytest.raises(Invalid) as refusal:
        scores_from(Project(), {key: answer})
    assert refusal.value.place == key


def test_the_yarn_mill_s_answers_give_its_weights(team, lead):
    study = case("yarn-mill")
    for expert in study["experts"]:
        added = competence.add_expert(*lead, expert["name"])
        answers = expert["competence_comparisons"]
        save_comparisons(*lead, "competence", answers, person_id=added.pk)
    raters = team.project.members.filter(rates=True)
    for seat, person in zip(raters, study["members"], strict=True):
        assert selectors.team(*lead).basis == "equal"
        competence.set_competence(*lead, seat.pk, person["competence"])
    weighed = selectors.team(*lead)
    criteria = [0.3345, 0.4300, 0.0763, 0.0335, 0.1257]
    assert list(weighed.criterion_weights.values()) == pytest.approx(criteria, abs=5e-5)
    shares = [seat.share for seat in weighed.raters]
    assert shares == pytest.approx([0.4269, 0.2443, 0.3288], abs=5e-5)


def test_a_member_answers_once_for_later_projects_too(team, client_of, url):
    address = url("competence", team.seat(team.member).pk)
    client_of(team.member).post(address, FORM | {"remember": "on"})
    scores = ANSWERS | {"experience": 4, "test_result": 2}
    assert team.seat(team.member).competence == scores
    assert create_project(team.member, name="Next").members.get().competence == scores


def test_going_to_the_test_keeps_the_answers_and_its_score_stands(team, client_of, url):
    client, address = client_of(team.member), url("competence", team.seat(team.member).pk)
    response = client.post(address, FORM | {"answer-test_result": "", "take_test": ""})
    assert response.url.startswith(reverse("library:knowledge_test"))
    assert team.seat(team.member).competence["experience"] == 4
    Attempt.objects.create(user=team.member, paper=[], score=40, finished_at=timezone.now())
    response = client.post(address, FORM | {"answer-test_result": 100}, follow=True)
    assert "calls for more training" in response.text
    assert "test_result" not in team.seat(team.member).competence


def test_a_new_test_score_is_offered_until_it_is_saved(team, client_of, url):
    client, address = client_of(team.member), url("competence", team.seat(team.member).pk)
    client.post(address, FORM | {"answer-test_result": 30})
    Attempt.objects.create(user=team.member, paper=[], score=100, finished_at=timezone.now())
    page = client.get(address).text
    assert "scored 100 in" in page
    assert "calls for more training" not in page.split("scored 100 in")[1]

    client.post(address, FORM)
    assert team.seat(team.member).competence["test_result"] == 5
    assert "scored 100 in" not in client.get(address).text
    history = client.get(reverse("approvals:history", args=[team.project.pk])).text
    assert "Knowledge test: 100" in history


def test_saving_the_form_keeps_scores_that_came_without_answers(team, lead, facilitator, url):
    seat = team.seat(team.member)
    competence.set_competence(*lead, seat.pk, {"experience": 5})
    assert "On record: Over 10 years" in facilitator.get(url("competence", seat.pk)).text
    facilitator.post(url("competence", seat.pk), {"answer-education": 2})
    assert team.seat(team.member).competence == {"experience": 5, "education": 2}


def test_saved_experts_are_copied_once(team, facilitator, url):
    SavedExpert.objects.create(name="Specialist", comparisons=[["experience", "education", "weak"]])
    for _again in range(2):
        facilitator.post(url("add_saved_experts"))
    for project in (team.project, create_project(team.facilitator, name="Next")):
        assert project.experts.get().comparisons.get().term == "weak"


def test_only_the_facilitator_adds_an_expert(team, facilitator, client_of, url):
    assert client_of(team.member).post(url("experts"), {"name": "Me"}).status_code == 403
    response = facilitator.post(url("experts"), {"name": "Specialist"}, follow=True)
    assert "Pair 1 of 10" in response.text
    assert team.project.experts.get().name == "Specialist"


def sit_the_test(user, *, passing):
    attempt = knowledge.start(user)
    choices = [
        question["right"] if passing else not question["right"] for question in attempt.paper
    ]
    knowledge.finish(user, attempt.pk, choices)


@pytest.fixture
def answered(team, lead):
    for seat in team.project.members.filter(rates=True):
        competence.answer_competence(*lead, seat.pk, ANSWERS)
    return team.seat(team.member)


@pytest.mark.parametrize("stage", ["rating", "discussion"])
def test_once_rating_has_begun_a_change_needs_the_facilitator_and_is_shown(
    team, lead, answered, client_of, url, stage
):
    set_stage(team.project, stage)
    better = {"education": 5, "repetition": 5, "test_result": 100}
    with pytest.raises(Forbidden):
        competence.answer_competence(team.member, team.project.pk, answered.pk, better)
    assert team.seat(team.member).competence_answers == ANSWERS

    competence.answer_competence(*lead, answered.pk, better)
    page = client_of(team.teammate).get(url("team")).text
    assert f"{answered.name}: weight 33% before, 44% after" in page  # 24 of 15 + 15 + 24


def test_a_recorded_result_beats_one_typed_before_or_after_by_anyone(team, lead, answered):
    sit_the_test(team.member, passing=False)
    assert team.seat(team.member).competence_answers["test_result"] == 0
    competence.answer_competence(*lead, answered.pk, {"test_result": 100})
    competence.set_competence(*lead, answered.pk, answered.competence | {"test_result": 5})
    assert "test_result" not in team.seat(team.member).competence

    Profile.objects.create(user=team.member, name="M", competence={"test_result": 5})
    assert create_project(team.member, name="Next").members.get().competence == {}


def test_a_result_after_rating_began_waits_for_the_facilitator(team, answered, facilitator, url):
    set_stage(team.project, "discussion")
    sit_the_test(team.member, passing=True)
    assert team.seat(team.member).competence["test_result"] == 2
    assert "scored 100 in the knowledge test" in facilitator.get(url("team")).text

    open_form(facilitator, url("competence", answered.pk), "answer-education").send()
    assert team.seat(team.member).competence["test_result"] == 5
    assert "scored 100 in the knowledge test" not in facilitator.get(url("team")).text


def test_a_failed_test_is_named_as_the_cause_of_equal_weights(team, lead, answered, client_of, url):
    sit_the_test(team.member, passing=False)
    for user in (team.facilitator, team.teammate):
        for address in (url("team"), team.project.get_absolute_url()):
            page = client_of(user).get(address).text
            assert "until all have answered" not in page
            assert (f"Needs training: {answered.name}" in page) == (user == team.facilitator)
        assert "a knowledge test was not passed" in client_of(user).get(url("team")).text
    set_stage(team.project, "discussion")
    from_file = score_study(parse_study(export_study(*lead)))
    for result in (get_result(*lead, fresh=True), from_file):
        assert {"code": "failed_test"} in result["warning_details"]
