import pytest
from django.urls import reverse

from apps.core.errors import Blind, Conflict
from apps.projects.services.projects import update_project
from apps.results.selectors import get_result
from apps.results.switching import preview_switch, switch_model
from tests.factories import rate, set_stage
from tests.forms import form_in, open_form


@pytest.fixture
def rated(team):
    """A fatal fall in plain sight, which the thesis's method plans and action priority does not."""
    for row, levels in zip(team.failure_modes, [(10, 10, 1), (5, 4, 6), (6, 6, 6)], strict=True):
        rate(team.seat(team.member), row, *levels)
    set_stage(team.project, "discussion")


@pytest.fixture
def page(team):
    return reverse("workspace:risk_model", args=[team.project.pk])


def model_of(team):
    team.project.refresh_from_db()
    return team.project.risk_model


def test_the_preview_is_what_the_switch_then_gives(team, lead, rated):
    preview = preview_switch(*lead, "action_priority")
    assert [(move.ref, move.enters, move.leaves) for move in preview.moves] == [
        ("3", False, True),
        ("1", True, False),
        ("2", False, False),
    ]
    assert model_of(team) == "hybrid"
    switch_model(*lead, "action_priority", preview.basis)
    rows = get_result(*lead, fresh=True)["failure_modes"]
    assert {row["ref"]: (row["risk"]["band"], row["place"]) for row in rows} == {
        move.ref: (move.after.band, move.after.place) for move in preview.moves
    }


def test_a_stale_preview_is_refused_and_drawn_anew(team, lead, rated, facilitator, page):
    form = open_form(facilitator, f"{page}?risk_model=classic", "based_on")
    update_project(*lead, classic_threshold=500)
    refused = form.send()
    assert "has changed since this preview" in refused.text
    assert model_of(team) == "hybrid"
    form_in(refused, "based_on").send()
    assert model_of(team) == "classic"


def test_an_unrated_project_takes_any_model_until_someone_rates(team, facilitator, page):
    old = open_form(facilitator, page, "risk_model")
    open_form(facilitator, page, "risk_model").send({"risk_model": "matrix"})
    assert model_of(team) == "matrix"
    open_form(facilitator, page, "risk_model").send({"risk_model": "hybrid"})
    rate(team.seat(team.member), team.failure_modes[0], 1, 2, 3)
    assert "has changed since this preview" in old.send({"risk_model": "classic"}).text
    assert model_of(team) == "hybrid"


def test_other_factors_and_a_blind_round_are_refused(team, lead, rated, facilitator, page):
    for act in (preview_switch, switch_model):
        with pytest.raises(Conflict, match="already rated"):
            act(*lead, "matrix")
    assert "preview" not in facilitator.get(f"{page}?risk_model=matrix").context
    set_stage(team.project, "rating")
    for act in (preview_switch, switch_model):
        with pytest.raises(Blind):
            act(*lead, "classic")
    assert "preview" not in facilitator.get(f"{page}?risk_model=classic").context
