"""Whatever was done on either side: an untouched export changes nothing, and twice is once."""

import random
from datetime import date

import pytest
from django.utils import timezone

from apps.actions.models import Action
from apps.exchange.services import import_study
from apps.projects.models import FailureMode, Rating
from tests import factories
from tests.worksheets.round_trip import STUDY, Export

TEXTS = [
    "Dust",
    "007",
    "=1+1",
    "Total loss of power",
    "A text too long to stand for itself",
    "Işık",
]
CELLS = {
    **dict.fromkeys(("Failure mode", "Action"), TEXTS),
    **dict.fromkeys(("Item", "Cause", "Notes"), ("", *TEXTS)),
    **dict.fromkeys(("Severity (Ayşe)", "Detection (Ben)"), ("1", "6", "10")),
    "Owner": ("", "Ben", "Dilek"),
    "Due date": ("", "2027-08-09"),
    "Status": ("Open", "Done", "Dropped"),
}


def change_the_project(project, chance):
    for number in range(chance.randint(1, 6)):
        modes, actions, ratings = (
            kind.objects.filter(pk=chance.choice(list(kind.objects.order_by("pk"))).pk)
            for kind in (FailureMode, Action, Rating)
        )
        match chance.randrange(9):
            case 0:
                modes.update(**{chance.choice(["name", "item", "cause"]): chance.choice(TEXTS)})
            case 1:
                modes.update(ref=f"R{number}")
            case 2:
                modes.update(deleted_at=timezone.now())
            case 3:
                FailureMode.objects.get_or_create(
                    project=project, ref="8", defaults={"name": "Dust"}
                )
            case 4:
                actions.update(text=chance.choice(TEXTS), due_on=date(2028, 1, 1))
            case 5:
                actions.update(status="in_progress", done_on=None, owner=None, owner_name="Ece")
            case 6:
                actions.delete()
            case 7:
                ratings.update(severity=chance.randint(1, 10))
            case _:
                project.members.filter(key=chance.choice("AB")).update(name=f"Renamed {number}")


def edit_the_file(file, chance):
    for _edit in range(chance.randint(1, 8)):
        row = chance.choice([row for row in file.rows if row[file.header.index("Failure mode")]])
        match chance.randrange(8):
            case 0:
                file.add({"Ref": chance.choice(["", "8"]), "Failure mode": chance.choice(TEXTS)})
            case 1:
                file.rows.insert(chance.randrange(len(file.rows)), list(row))
            case 2:
                chance.shuffle(file.rows)
            case _:
                header = chance.choice(list(CELLS))
                file.set(row, {header: chance.choice(CELLS[header])})


@pytest.mark.parametrize("seed", range(20))
def test_out_and_back_in(db, seed):
    chance, user = random.Random(seed), factories.make_user()
    project = import_study(user, STUDY)
    file = Export(user, project)
    change_the_project(project, chance)
    before = file.stored()
    assert file.merge().plan.differences == []
    assert file.stored() == before

    edit_the_file(file, chance)
    settle = {"*": chance.choice(["file", "project"])}
    file.merge(settle=settle)
    once = file.stored()
    assert file.merge(settle=settle).plan.differences == []
    assert file.stored() == once
