import pytest

from apps.actions.models import Action
from apps.rating import services


@pytest.fixture
def rating(team):
    """The team, with its first round open."""
    services.start_rating(team.facilitator, team.project.pk)
    team.project.refresh_from_db()
    return team


@pytest.fixture
def action(team):
    return Action.objects.create(failure_mode=team.failure_modes[0], text="Fit a light curtain")


@pytest.fixture
def done_action(action):
    Action.objects.filter(pk=action.pk).update(status="done", rerating="open")
    return Action.objects.get(pk=action.pk)
