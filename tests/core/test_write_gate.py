import pytest
from django.db import IntegrityError, transaction

from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Change, Job
from apps.projects.access import access_to
from apps.projects.editing import editing
from apps.projects.models import Comparison, FailureMode
from tests.factories import make_user, rate, set_stage


def rename(user, team, name, **options):
    with editing(user, team.project.pk, **options) as edit:
        edit.update(edit.project.failure_modes.first(), name=name)
    team.project.refresh_from_db()


def test_a_change_brings_its_history_a_version_and_one_job(team):
    rename(team.facilitator, team, "Oil on the floor")
    rename(team.facilitator, team, "Oil on the stairs")
    change = Change.objects.first()
    assert (change.before, change.after) == (
        {"name": "Oil on the floor"},
        {"name": "Oil on the stairs"},
    )
    assert (change.actor, change.project_id) == (team.facilitator, team.project.pk)
    assert (team.project.version, Job.objects.count()) == (3, 1)


def test_the_same_value_again_changes_nothing(team):
    rename(team.facilitator, team, "Hazard 1")
    assert (team.project.version, Change.objects.count(), Job.objects.count()) == (1, 0, 0)


def test_nothing_is_recalculated_while_rating_is_blind(team):
    set_stage(team.project, "rating")
    rename(team.facilitator, team, "Oil on the floor")
    assert (team.project.version, Job.objects.count()) == (3, 0)


@pytest.mark.parametrize("name", ["", "a\x00b", "\ud800", "x" * 5001], ids=range(4))
def test_a_bad_value_undoes_the_whole_edit(team, name):
    def add_two():
        with editing(team.facilitator, team.project.pk) as edit:
            edit.create(FailureMode(project=edit.project, ref="8", name="Noise"))
            edit.create(FailureMode(project=edit.project, ref="9", name=name))

    with pytest.raises(Invalid) as refusal:
        add_two()
    assert refusal.value.place == "name"
    assert (FailureMode.objects.count(), Change.objects.count()) == (3, 0)


def test_roles_and_the_closed_stage_are_enforced(team):
    with pytest.raises(Forbidden):
        rename(team.member, team, "x")
    with pytest.raises(NotFound):
        rename(team.outsider, team, "x")
    set_stage(team.project, "closed")
    with pytest.raises(Conflict):
        rename(team.facilitator, team, "x")


def test_a_superuser_is_an_outsider_too(team):
    with pytest.raises(NotFound):
        access_to(make_user(is_superuser=True), team.project.pk)


def test_the_database_refuses_impossible_rows(team):
    seat = team.seat(team.member)
    pair = {"topic": "factors", "member": seat, "term": "weak"}
    Comparison.objects.create(first="S", second="O", **pair)
    rate(seat, team.failure_modes[0], 1, 1, 1)
    for impossible in (
        lambda: Comparison.objects.create(first="O", second="S", **pair),
        lambda: rate(seat, team.failure_modes[0], 2, 2, 2),
        lambda: rate(seat, team.failure_modes[1], None, 0, None),
        lambda: FailureMode.objects.create(project=team.project, ref="1", name="Twin"),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            impossible()
