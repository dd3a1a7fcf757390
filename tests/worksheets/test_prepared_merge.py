"""A merge is worked out before the lock, and written in batches under it."""

import pytest
from django.db import connection

from apps.actions.models import Action
from apps.core import history
from apps.core.errors import Conflict
from apps.core.models import Change
from apps.exchange.services import import_study
from apps.projects import preparing
from apps.projects.models import FailureMode, Rating
from apps.projects.services.worksheet import update_failure_mode
from apps.worksheets import services
from tests import factories
from tests.worksheets.round_trip import STUDY, Export

NAME, SEVERITY = "Failure mode", "Severity (Ayşe)"


@pytest.fixture
def file(db):
    user = factories.make_user(name="O'Hara 100%s")
    file = Export(user, import_study(user, STUDY))
    file.set("2", {SEVERITY: "10", "Effect": "Crush"})
    return file


@pytest.fixture
def meanwhile(monkeypatch, file):
    """Each of the given edits lands between one preparation and its lock."""

    def arrange(*edits, quick=False):
        waiting, real = list(edits), services.Writes

        def writes(*arguments):
            made = real(*arguments)
            if waiting:
                mode = FailureMode.objects.get(ref="2")
                update_failure_mode(file.user, file.project.pk, mode.pk, **waiting.pop(0))
            return made

        monkeypatch.setattr(services, "Writes", writes)
        monkeypatch.setattr(preparing, "QUICK_SECONDS", 1000 if quick else 0)

    return arrange


def severity(file):
    return file.stored()["2"]["ratings"]["A"]["S"]


def test_history_has_each_row_as_an_edit_would_log_it(file):
    levels = {SEVERITY: "7", "Occurrence (Ayşe)": "2", "Detection (Ayşe)": "3"}
    file.add({NAME: "It's 5%s?", "Action": "Fence it"} | levels)
    file.add({NAME: "Glare"} | levels)
    start = Change.objects.first().pk
    file.merge()

    entries = list(Change.objects.filter(pk__gt=start).reverse())
    modes = list(FailureMode.objects.filter(name__in=["It's 5%s?", "Glare"]))
    added = [*modes, Action.objects.get(text="Fence it"), *(m.ratings.get() for m in modes)]
    changed = Rating.objects.get(failure_mode__ref="2", member__key="A")
    expected = [
        *(history.entry(file.user, "create", row, after=history.filled(row)) for row in added),
        history.entry(
            file.user,
            "update",
            changed.failure_mode,
            before={"effect": ""},
            after={"effect": "Crush"},
        ),
        history.entry(
            file.user,
            "update",
            changed,
            before={"severity": 9, "from_paper": False},
            after={"severity": 10, "from_paper": True},
        ),
    ]
    for entry in expected:
        entry.project_id = file.project.pk
    names = [f.attname for f in Change._meta.fields if f.name not in ("id", "at")]
    assert [[getattr(each, name) for name in names] for each in entries] == [
        [getattr(each, name) for name in names] for each in expected
    ]
    assert file.stored()[modes[0].ref]["ratings"]["A"] == {
        "S": 7,
        "O": 2,
        "D": 3,
        "from_paper": True,
    }


@pytest.mark.parametrize("quick", [False, True])
def test_an_edit_in_between_is_kept_and_the_merge_done_again(file, meanwhile, quick):
    meanwhile({"name": "Rack falls"}, quick=quick)
    notes = [note.code for note in file.merge().reading.notes.entries]
    assert (file.stored()["2"]["name"], severity(file)) == ("Rack falls", 10)
    assert Change.objects.get(subject="projects.rating").label == "2 · Rack falls"
    assert notes.count("kept") == 1


def test_an_edit_in_between_to_the_same_cell_is_a_clash(file, meanwhile):
    meanwhile({"effect": "Bruise"})
    with pytest.raises(Conflict, match="choose what to keep"):
        file.merge()
    assert (file.stored()["2"]["effect"], severity(file)) == ("Bruise", 9)


def test_a_slow_merge_that_is_overtaken_each_time_is_refused(file, meanwhile):
    upload = services.keep_upload(file.user, file.content, "sheet.csv", file.project.pk)
    meanwhile(*({"cause": str(n)} for n in range(preparing.ATTEMPTS)))
    with pytest.raises(Conflict, match="nothing was saved"):
        services.import_upload(file.user, upload.pk)
    assert severity(file) == 9
    services.import_upload(file.user, upload.pk)
    assert severity(file) == 10


def test_an_upload_is_planned_outside_the_transaction_that_stores_it(file, monkeypatch):
    upload = services.keep_upload(file.user, file.content, "sheet.csv", file.project.pk)
    depths, real = [len(connection.atomic_blocks)], services.Writes

    def writes(*arguments):
        depths.append(len(connection.atomic_blocks))
        return real(*arguments)

    monkeypatch.setattr(services, "Writes", writes)
    services.import_upload(file.user, upload.pk)
    assert depths == [depths[0]] * 2
