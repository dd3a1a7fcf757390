"""A merge changes actions and chains in batches, and leaves them as single edits would."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from apps.actions.models import Action, EarlierAfterRating
from apps.actions.services import cover, update_action
from apps.core.errors import Invalid
from apps.core.models import Change
from apps.core.searching import search_key
from apps.exchange.services import import_study
from apps.projects.models import Element, Failure, FailureMode
from apps.projects.services.worksheet import update_failure_mode
from apps.worksheets.merging.changing import Changes
from benchmarks.outline import process_study
from tests import factories
from tests.structured_study import structured_study
from tests.worksheets.round_trip import STUDY, Export


@pytest.fixture
def user(db):
    return factories.make_user()


def outcome(work):
    """The rows and the history that the work leaves, which is then undone."""
    with transaction.atomic():
        start = Change.objects.first().pk
        work()
        rows = [
            list(kind.with_deleted.values()) for kind in (Action, FailureMode, Failure, Element)
        ]
        for action in rows[0]:
            action["finished_at"] = bool(action["finished_at"])
        entries = Change.objects.filter(pk__gt=start).order_by("subject", "subject_id")
        fields = ("subject", "subject_id", "label", "before", "after", "failure_mode_id")
        found = rows, list(entries.values(*fields)), EarlierAfterRating.objects.count()
        transaction.set_rollback(True)
    assert found[1]
    return found


@pytest.mark.parametrize(
    ("ref", "cells", "values"),
    [
        ("2", {"Action": "Weld it", "Owner": "Cem"}, {"text": "Weld it", "owner_name": "Cem"}),
        ("2", {"Status": "Done"}, {"status": "done"}),
        ("1", {"Status": "Open"}, {"status": "open"}),
    ],
)
@pytest.mark.parametrize("is_rated_again", [False, True])
def test_an_action_and_its_other_rows(user, ref, cells, values, is_rated_again):
    project = import_study(user, STUDY)
    action = Action.objects.filter(failure_mode__ref=ref).first()
    cover(user, project.pk, action.pk, [project.failure_modes.get(ref="007").pk])
    if is_rated_again:
        levels = {"occurrence": 1, "severity": 2, "detection": 3}
        action.ratings_after.create(member=project.members.get(key="A"), **levels)
        moment = action.ratings_after.get().saved_at
        Action.objects.filter(pk=action.pk).update(rerating="revealed", revealed_at=moment)
    file = Export(user, project)
    file.set(ref, cells)
    assert outcome(file.merge) == outcome(
        lambda: update_action(user, project.pk, action.pk, **values)
    )


@pytest.mark.parametrize(
    ("header", "field"),
    [("Failure mode", "name"), ("Effect", "effect"), ("Item", "item"), ("Cause", "cause")],
)
def test_a_chain_and_those_that_share_its_text(user, header, field):
    project = import_study(user, structured_study())
    file, chain = Export(user, project), project.failure_modes.get(ref="2")
    file.set("2", {header: "OP15 Işık"})
    assert outcome(file.merge) == outcome(
        lambda: update_failure_mode(user, project.pk, chain.pk, **{field: "OP15 Işık"})
    )


def test_a_step_cannot_take_the_name_of_another(user):
    file = Export(user, import_study(user, structured_study()))
    before = file.stored()
    file.set("1", {"Item": "OP20 Seal"})
    with pytest.raises(Invalid, match="Another element has this name"):
        file.merge()
    assert file.stored() == before


def test_suggestions_find_a_new_or_renamed_row_by_its_name(user):
    file = Export(user, import_study(user, STUDY))
    file.set("2", {"Failure mode": "Shelf Falls"})
    file.add({"Failure mode": "Glare"})
    file.merge()
    keys = dict(FailureMode.objects.values_list("name", "search_name"))
    assert keys == {name: search_key(name) for name in {*keys, "Shelf Falls", "Glare"}}


def test_more_changed_rows_cost_no_more_queries_under_the_lock(user, monkeypatch):
    counts, save = [], Changes.save

    def counted(changes, edit):
        with CaptureQueriesContext(connection) as queries:
            save(changes, edit)
        counts.append(len(queries))

    monkeypatch.setattr(Changes, "save", counted)
    for rows in (4, 12):
        file = Export(user, import_study(user, process_study(rows)))
        for n in range(rows):
            cells = {"Failure mode": f"Burr {n // 2}", "Cause": "Blunt", "Status": "Done"}
            file.set(str(n + 1), cells | {"Item": "Turning"})
        file.merge()
        assert (
            Action.objects.filter(failure_mode__project=file.project, status="done").count() == rows
        )
    assert counts[0] == counts[1]
