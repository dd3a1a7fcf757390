from datetime import date

import pytest

from apps.projects.services.projects import update_project
from apps.workplaces.services.people import add_person
from apps.workplaces.services.projects import link_project
from apps.workplaces.services.workplaces import create_workplace


@pytest.fixture
def workplace(team):
    """Managed by the team's facilitator. Its employer, the outsider, is in no project."""
    workplace = create_workplace(
        team.facilitator,
        name="Örnek Metal",
        address="Sanayi Caddesi 1",
        activity_code="25.62",
        hazard_class="hazardous",
        departments=["Pressing", "Yard"],
    )
    employer = {"name": "Ada Kaya", "role": "employer", "username": team.outsider.username}
    add_person(team.facilitator, workplace.pk, **employer)
    update_project(team.facilitator, team.project.pk, assessed_on=date(2024, 3, 1))
    link_project(team.facilitator, team.project.pk, workplace.pk)
    team.project.refresh_from_db()
    return workplace
