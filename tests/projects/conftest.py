import pytest
from django.urls import reverse

from apps.core.models import Change


@pytest.fixture
def url(team):
    return lambda name, *args: reverse(f"projects:{name}", args=[team.project.pk, *args])


@pytest.fixture
def lead(team):
    """The first two arguments of a service, as the facilitator."""
    return team.facilitator, team.project.pk


@pytest.fixture
def facilitator(team, client_of):
    return client_of(team.facilitator)


@pytest.fixture
def history(team):
    def history(subject):
        changes = Change.objects.filter(project_id=team.project.pk, subject=f"projects.{subject}")
        return list(changes.order_by("id").values_list("verb", "before", "after"))

    return history
