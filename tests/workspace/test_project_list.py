from datetime import timedelta

import pytest
from django.utils import timezone

from apps.actions.models import Action
from apps.projects.models import Project
from tests.factories import set_stage


@pytest.fixture
def found(client_of):
    def found(user, **filters):
        """The page and the API must agree."""
        client = client_of(user)
        page = {project.pk for project in client.get("/", filters).context["page"]}
        reply = client.get("/api/v1/projects/", filters).json()
        assert page == {row["id"] for row in reply["results"]}
        return page

    return found


def test_stage_and_kind_narrow_the_list(team, found, client_of):
    own = {team.project.pk}
    assert found(team.member, stage="setup", kind="workplace") == own
    assert found(team.member, stage="closed") == found(team.member, kind="design") == set()
    page = client_of(team.member).get("/", {"stage": "none", "kind": ""}).context["page"]
    assert {project.pk for project in page} == own


def test_an_urgent_risk_needs_attention_but_a_blind_round_does_not_tell(mill, found):
    assert found(mill.facilitator, needs_attention="true") == {mill.project.pk}
    set_stage(mill.project, "rating")
    assert found(mill.facilitator, needs_attention="true") == set()


def test_an_overdue_action_or_a_renewal_needs_attention(team, found, client_of):
    today, own = timezone.localdate(), {team.project.pk}
    row = team.project.failure_modes.first()
    Action.objects.create(failure_mode=row, text="Fit a guard", due_on=today)
    assert found(team.member, needs_attention="true") == set()
    calm = client_of(team.member).get("/api/v1/projects/?needs_attention=false").json()
    assert calm["count"] == 1
    Action.objects.update(due_on=today - timedelta(days=1))
    assert found(team.member, needs_attention="true") == own
    Action.objects.update(due_on=None)
    Project.objects.update(valid_until=today)
    assert found(team.member, needs_attention="true") == own
