import pytest
from django.utils import timezone

from apps.core.errors import Conflict, Forbidden
from apps.results.selectors import get_result
from apps.results.services import dismiss_notice
from tests.results.projects import add_hazard, change


def result(team):
    return get_result(team.viewer, team.project.pk, fresh=True)


@pytest.fixture
def hazard(mill):
    assert "crossings" not in result(mill)
    hazard = add_hazard(mill, 10, 10, 10)
    result(mill)
    return hazard


def test_the_result_names_what_moved_and_why(mill, hazard):
    document = result(mill)
    moves = document["crossings"]["moves"]
    assert sum(move["score"] == "rpn1" for move in moves) == 11
    assert [row["id"] for row in document["crossings"]["stretched_by"]] == [hazard.pk]
    assert {move["ref"] for move in moves} == set(document["warning_details"][0]["refs"])
    assert "Grey bounds from the scale" in document["warnings"][0]


def test_it_survives_an_unrelated_edit(mill, hazard):
    before = result(mill)["crossings"]
    change(mill, mill.failure_modes[0], name="Bales stacked too high")
    assert result(mill)["crossings"] == before


def test_it_goes_when_the_cause_is_undone(mill, hazard):
    change(mill, hazard, deleted_at=timezone.now())
    assert "crossings" not in result(mill)


def test_it_goes_when_the_bounds_come_from_the_scale(mill, hazard):
    change(mill, None, grey_bounds="scale")
    assert "crossings" not in result(mill)


def test_a_deleted_failure_mode_leaves_it(mill, hazard):
    moved = result(mill)["crossings"]["moves"][0]["id"]
    change(mill, mill.project.failure_modes.get(pk=moved), deleted_at=timezone.now())
    assert moved not in [move["id"] for move in result(mill)["crossings"]["moves"]]


def test_a_dismissed_notice_stays_away_until_something_else_moves(mill, hazard):
    dismiss_notice(mill.facilitator, mill.project.pk, result(mill)["crossings"]["version"])
    assert "crossings" not in result(mill)
    change(mill, hazard, name="Lint fire")
    assert "crossings" not in result(mill)
    change(mill, hazard, deleted_at=timezone.now())
    assert all(move["to_act_now"] for move in result(mill)["crossings"]["moves"])


def test_only_the_facilitator_dismisses_and_only_what_they_saw(mill, hazard):
    version = result(mill)["crossings"]["version"]
    with pytest.raises(Forbidden):
        dismiss_notice(mill.member, mill.project.pk, version)
    with pytest.raises(Conflict):
        dismiss_notice(mill.facilitator, mill.project.pk, version - 1)
    assert "crossings" in result(mill)
