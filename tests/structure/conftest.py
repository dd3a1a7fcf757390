import pytest

from apps.exchange.services import import_study
from apps.projects.models import FailureMode
from apps.structure import tree
from apps.structure.kinds import NODES
from tests.factories import make_user
from tests.structured_study import structured_study


class Pump:
    """The structured study as a project. `pump["op10"]` is the id of a node, or of a row."""

    def __init__(self):
        self.user = make_user()
        self.project = import_study(self.user, structured_study())
        self.at = (self.user, self.project.pk)
        self.ids = dict(self.project.failure_modes.values_list("ref", "pk"))
        for model in NODES.values():
            self.ids |= dict(model.objects.filter(project=self.project).values_list("key", "pk"))

    def __getitem__(self, key):
        return self.ids[key]

    def row(self, ref):
        return FailureMode.with_deleted.get(pk=self[ref])

    def column(self, name):
        return list(self.project.failure_modes.values_list(name, flat=True))

    def outline(self):
        chains = tree.of_project(self.project).chains()
        return [(c.failure.function.element.number, c.failure.name, c.row.ref) for c in chains]


@pytest.fixture
def pump(db):
    return Pump()


@pytest.fixture
def other(db):
    return Pump()
