import pytest

from apps.core.errors import Conflict, Invalid
from apps.projects.services.projects import create_project, update_project
from apps.results.selectors import get_result
from tests.factories import make_user

THREE_LEVELS = {"levels": {key: [{"value": n} for n in (1, 2, 3)] for key in "OS"}}


def band(key, lowest, **more):
    return {"key": key, "lowest": lowest, **more}


def test_models_on_the_same_ratings_can_be_switched_until_approval(mill):
    for key, first in (("classic", "46"), ("action_priority", "15"), ("hybrid", "15")):
        update_project(mill.facilitator, mill.pk, risk_model=key)
        result = get_result(mill.facilitator, mill.pk, fresh=True)
        leader = next(row["ref"] for row in result["failure_modes"] if row["place"] == 1)
        assert (result["risk_model"], leader) == (key, first)
    with pytest.raises(Conflict, match="risk_model: People have already rated"):
        update_project(mill.facilitator, mill.pk, risk_model="matrix")
    mill.approve()
    with pytest.raises(Conflict, match="approved and closed"):
        update_project(mill.facilitator, mill.pk, risk_model="classic")


def test_an_unrated_project_takes_any_model_and_leaves_its_copy_behind(db):
    user = make_user()
    project = create_project(
        user, name="Bakery", risk_model="matrix", model_definition=THREE_LEVELS
    )
    assert [len(factor.levels) for factor in project.worded_model.factors] == [3, 3]
    project = update_project(user, project.pk, risk_model="fine_kinney", fatal_severity=40)
    severity = project.worded_model.factors[2]
    assert severity.level(severity.position_of(40)).description == "Someone could die"


@pytest.mark.parametrize(
    ("key", "definition", "place"),
    [
        ("kinney", None, "risk_model"),
        ("hybrid", THREE_LEVELS, "model_definition.levels"),
        ("matrix", {"levels": {"D": []}}, "model_definition.levels.D"),
        ("matrix", {"levels": {"O": [{"value": 2}] * 2}}, "model_definition.levels.O[1].value"),
        ("matrix", {"levels": {"O": [{"value": "2"}]}}, "model_definition.levels.O[0].value"),
        ("matrix", {"flag_from": 6}, "model_definition.flag_from"),
        ("matrix", {"bands": [{"key": "grave"}]}, "model_definition.bands[0].key"),
        (
            "matrix",
            {"bands": [band("high", 9, act_now=True), band("low", 9)]},
            "model_definition.bands[1].lowest",
        ),
        ("matrix", {"colours": 1}, "model_definition.colours"),
    ],
)
def test_a_wrong_model_is_refused_at_its_place(db, key, definition, place):
    with pytest.raises(Invalid) as refusal:
        create_project(make_user(), name="Bakery", risk_model=key, model_definition=definition)
    assert refusal.value.place == place
