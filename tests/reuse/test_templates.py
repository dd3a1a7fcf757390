import json

import pytest
from django.urls import reverse

from apps.actions.models import Action
from apps.core.errors import Conflict, Forbidden, NotFound
from apps.core.models import Change
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile import schema
from apps.projects.services.projects import create_project
from apps.reuse import carrying, templates
from tests.factories import make_user, set_stage
from tests.full_study import full_study


@pytest.fixture
def user(db):
    return make_user()


@pytest.mark.parametrize("by_template", [True, False])
def test_the_next_client_gets_hazards_controls_and_actions_and_nothing_else(user, by_template):
    original = import_study(user, full_study())
    if by_template:
        template = templates.save_template(user, original.pk, "Press shop")
        project = templates.start_from_template(user, template.pk, "Next")
    else:
        project = templates.copy_for_next_client(user, original.pk, "Next")

    study = export_study(user, project.pk)
    blank = create_project(user, name="Next", kind=original.kind, risk_model=original.risk_model)
    assert study | {"failure_modes": []} == export_study(user, blank.pk) | {"version": 2}
    first = study["failure_modes"][0]
    assert (first["name"], first["controls"]) == ("Hand reaches the die", "A warning sign")
    assert first["actions"][0]["text"] == "Fit a light curtain"
    assert first["actions"][0]["control"] == "engineer"
    for row in study["failure_modes"]:
        filled = {key for key, value in row.items() if value}
        assert filled <= {"ref", "actions", *carrying.HAZARD_FIELDS}
        assert all({*action} <= {*carrying.ACTION_FIELDS} for action in row["actions"])
    assert "notes" in schema.FailureMode.model_fields.keys() - carrying.HAZARD_FIELDS
    history = Change.objects.filter(project_id=project.pk).values_list("label", "after")
    assert "last year's audit" not in json.dumps(list(history))


def test_a_template_is_its_owners_until_it_is_shared(team):
    template = templates.save_template(team.facilitator, team.project.pk, "Presses")
    with pytest.raises(NotFound):
        templates.start_from_template(team.member, template.pk, "Mine")
    templates.update_template(team.facilitator, template.pk, shared=True)
    project = templates.start_from_template(team.outsider, template.pk, "Mine")
    with pytest.raises(Forbidden):
        templates.delete_template(team.outsider, template.pk)
    templates.delete_template(team.facilitator, template.pk)
    assert project.failure_modes.count() == 3


def test_adding_a_template_twice_adds_its_rows_once(team, client_of):
    Action.objects.create(failure_mode=team.failure_modes[0], text="Guard it", status="done")
    Action.objects.create(
        failure_mode=team.failure_modes[0], text="No", status="dropped", drop_reason="Dear"
    )
    set_stage(team.project, "rating")
    template = templates.save_template(team.facilitator, team.project.pk, "Presses")
    project = create_project(team.facilitator, name="Other")
    address = reverse("reuse:add_template", args=[project.pk, template.pk])
    replies = [client_of(team.facilitator).post(address, follow=True) for _ in range(2)]
    assert "3 rows added" in replies[0].text
    assert "already has every row" in replies[1].text
    actions = Action.objects.filter(failure_mode__project=project)
    assert list(actions.values_list("text", "status")) == [("Guard it", "open")]


def test_an_empty_worksheet_makes_no_template(user):
    with pytest.raises(Conflict, match="nothing to save"):
        templates.save_template(user, create_project(user, name="Empty").pk, "Empty")
