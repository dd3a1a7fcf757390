from types import SimpleNamespace

import pytest

from tests.api.tools import Caller


@pytest.fixture
def api(team):
    """A caller for each person in `team`. Paths default to its project and first failure mode."""
    ids = {"project_id": team.project.pk, "failure_mode_id": team.failure_modes[0].pk}
    people = ("facilitator", "member", "teammate", "viewer", "outsider")
    return SimpleNamespace(**{name: Caller(getattr(team, name), **ids) for name in people})
