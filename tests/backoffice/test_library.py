import pytest

from apps.core.models import Change
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.library import selectors
from apps.library.models import (
    ActionCriterion,
    CompetenceCriterion,
    Hazard,
    Profile,
    Question,
    SavedExpert,
    Scale,
)
from apps.projects.services.members import add_member
from apps.projects.services.projects import create_project
from apps.projects.services.worksheet import add_failure_mode
from apps.rating.services import save_ratings
from apps.results.selectors import get_result
from apps.scoring.scales import RATING_SCALES
from tests.backoffice.tools import act, controls, errors, submit, url
from tests.factories import make_user

ANSWERS = {f"answer_{n}": f"Answer {n}" for n in range(1, 6)}


def add_scale(panel, changes=None, start="five_point"):
    address = f"{url(Scale, 'add')}?start={start}"
    return submit(panel, address, {"name": "İş ölçeği"} | (changes or {}))


def triangles():
    return [level["triangle"] for level in Scale.objects.get().definition()["levels"]]


@pytest.mark.parametrize("start", RATING_SCALES)
def test_a_new_scale_starts_as_a_built_in_one(panel, start):
    add_scale(panel, start=start)
    assert Scale.objects.get().key == "is_olcegi"
    assert triangles() == [list(level.triangle) for level in RATING_SCALES[start].levels]


def test_usual_triangles_follow_the_values(panel):
    add_scale(panel)
    changes = {"levels-4-value": "10", "levels-1-DELETE": "on"}
    assert submit(panel, url(Scale.objects.get()), changes).status_code == 302
    assert triangles() == [[1, 1, 3], [1, 3, 4], [3, 4, 10], [4, 10, 10]]
    assert "Level 5:" in panel.get(url(Scale.objects.get(), "history"), follow=True).text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"levels-1-value": "1"}, "must have a higher value"),
        ({"levels-1-key": "1"}, "Two levels are written 1"),
        ({"levels-1-value": "nan"}, "Enter a number"),
        ({"levels-1-value": "1e300"}, "from 1 to 1000"),
        ({"levels-1-low": "1"}, "all three corners"),
        (
            {"levels-1-low": "3", "levels-1-middle": "2", "levels-1-high": "1"},
            "triangle of level 2",
        ),
        ({f"levels-{n}-DELETE": "on" for n in range(5)}, "from 2 to 20 levels"),
        ({"levels-TOTAL_FORMS": "99999"}, "at most 40"),
        ({"levels-TOTAL_FORMS": "x"}, "needs correcting"),
        ({"flag_from": "9"}, "between the lowest and highest"),
        ({"key": "ten_point"}, "A built-in scale has this code"),
    ],
)
def test_a_scale_that_cannot_score_is_refused(panel, changes, message):
    assert message in add_scale(panel, changes).text
    assert not Scale.objects.exists()
    assert not Change.objects.exists()


def test_a_library_edit_changes_no_existing_project(panel):
    add_scale(panel)
    submit(panel, url(ActionCriterion, "add"), {"name": "Noise"} | ANSWERS)
    user = make_user()
    project = create_project(user, name="Press", rating_scale="is_olcegi")
    for severity in (2, 5):
        row = add_failure_mode(user, project.pk, name="Cut")
        save_ratings(user, project.pk, {row.pk: {"O": 3, "S": severity, "D": 1}})

    def scores(pk):
        return [row["scores"] for row in get_result(user, pk, fresh=True)["failure_modes"]]

    before = scores(project.pk)
    submit(panel, url(Scale.objects.get()), {"levels-4-value": "100"})
    act(panel, "recalculate", project)
    assert scores(project.pk) == before

    for entry in (Scale.objects.get(), ActionCriterion.objects.get(key="noise")):
        assert panel.post(url(entry, "delete"), {"post": "yes"}).status_code == 302
    imported = import_study(user, export_study(user, project.pk))
    assert scores(imported.pk) == before
    assert imported.action_criteria[-1].name == "Noise"


def test_a_built_in_criterion_stores_only_the_wording_that_was_changed(panel):
    cost = ActionCriterion.objects.get(key="cost")
    assert controls(panel.get(url(cost)))["answer_5"] == "Huge"
    submit(panel, url(cost), {})
    assert selectors.action_criteria_definition() is None
    submit(panel, url(cost), {"answer_5": "Over a million"})
    assert selectors.action_criteria_definition()[0] == {
        "key": "cost",
        "answers": ["Very little", "Little", "Moderate", "Large", "Over a million"],
    }


def test_criteria_are_complete_and_one_stays_in_use(panel):
    assert "answer_1" in errors(submit(panel, url(CompetenceCriterion, "add"), {"name": "Shift"}))
    assert "key" in errors(submit(panel, url(CompetenceCriterion, "add"), {"name": "Education"}))
    submit(panel, url(CompetenceCriterion, "add"), {"name": "Shift"} | ANSWERS)
    CompetenceCriterion.objects.exclude(key="shift").update(in_use=False)
    last = CompetenceCriterion.objects.get(key="shift")
    assert "in_use" in errors(submit(panel, url(last), {"in_use": False}))
    assert panel.post(url(last, "delete"), {"post": "yes"}).status_code == 409


def test_an_experts_answers_are_given_once_and_reused(panel):
    CompetenceCriterion.objects.filter(key__in=["test_result", "repetition"]).update(in_use=False)
    address = submit(panel, url(SavedExpert, "add"), {"name": "Works doctor"}).url
    answers = {
        "comparisons.job_relevance.experience": "job_relevance experience absolute",
        "comparisons.experience.education": "experience education absolute",
        "comparisons.job_relevance.education": "education job_relevance absolute",
    }
    submit(panel, address, answers)
    page = panel.get(address)
    assert answers.items() <= controls(page).items()
    assert "contradict each other" in page.text
    submit(panel, address, {"comparison_scale": "saaty"})
    assert SavedExpert.objects.get().comparison_scale == "buckley"

    expert = create_project(make_user(), name="Press").experts.get()
    copied = expert.comparisons.values_list("first", "second", "term")
    assert {" ".join(answer) for answer in copied} == set(answers.values())


def test_a_profile_is_copied_into_a_team(panel, team):
    person = {"name": "Fitter", "user": team.outsider.pk, "competence.education": "4"}
    address = submit(panel, url(Profile, "add"), person).url
    submit(panel, address, {"factor_comparisons.O.S": "S O strong", "competence.experience": "2"})
    seat = add_member(team.facilitator, team.project.pk, username=team.outsider.username)
    assert seat.competence == {"education": 4, "experience": 2}
    assert list(seat.comparisons.values_list("first", "second", "term")) == [("S", "O", "strong")]


def test_the_question_bank_is_edited(panel):
    question = {"text": "Who rates?", "right_answer": "All", "wrong_answer_1": "All"}
    assert errors(submit(panel, url(Question, "add"), question))
    submit(panel, url(Question, "add"), question | {"wrong_answer_1": "One"})
    assert Question.objects.last().answers == ["All", "One"]


def test_the_catalogue_takes_from_worksheets_and_is_cleared_in_bulk(panel, team):
    act(panel, "catalogue", team.failure_modes[0])
    assert selectors.suggest_hazards("hazard 1")[0]["name"] == "Hazard 1"
    count = Hazard.objects.count()
    act(panel, "remove", *Hazard.objects.all())
    assert not Hazard.objects.exists()
    assert Change.objects.filter(verb="delete").count() == count
