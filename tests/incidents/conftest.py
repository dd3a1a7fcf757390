import pytest

from apps.exchange.services import import_study
from apps.incidents.services.reporting import record_incident
from apps.incidents.services.reviewing import link_incident
from apps.workplaces.services.people import add_person
from apps.workplaces.services.projects import link_project
from apps.workplaces.services.workplaces import create_workplace
from tests.factories import make_user

STUDY = {
    "format": "fmea-study",
    "version": 2,
    "name": "Press shop",
    "settings": {"risk_model": "fine_kinney"},
    "members": [{"id": "A", "name": "Ayşe"}],
    "failure_modes": [
        {"ref": "1", "name": "Open press", "ratings": {"A": {"O": 6, "F": 6, "S": 40}}},
        {"ref": "2", "name": "Wet floor", "ratings": {"A": {"O": 1, "F": 2, "S": 3}}},
        {"ref": "3", "name": "Noise"},
    ],
}


class Shop:
    """Its specialist rates alone. Its employer is in the workplace, but in no project."""

    def __init__(self):
        self.specialist, self.employer = make_user(), make_user()
        self.workplace = create_workplace(
            self.specialist, name="Örnek Metal", employer="Kaya Holding", departments=["Yard"]
        )
        self.at = (self.specialist, self.workplace.pk)
        add_person(*self.at, role="employer", username=self.employer.username)
        self.project = import_study(self.specialist, STUDY)
        self.project.members.filter(user=self.specialist).delete()
        self.project.members.update(user=self.specialist, role="facilitator")
        self.inside = (self.specialist, self.project.pk)
        link_project(*self.inside, self.workplace.pk)
        self.press, self.floor, self.noise = self.project.failure_modes.values_list("pk", flat=True)

    def report(self, **values):
        return record_incident(*self.at, **{"text": "A hand was caught"} | values)

    def link(self, hazard=None, incident=None, harm=None, **values):
        incident = incident or self.report()
        values |= {"project_id": self.project.pk, "failure_mode_id": hazard, "harm": harm}
        return link_incident(*self.at, incident.pk, **values)


@pytest.fixture
def shop(db):
    return Shop()
