import pytest

from apps.actions.services import add_action
from apps.core.errors import Conflict
from apps.projects.services import photos, worksheet
from apps.rating.discussion.services import add_comment
from tests.factories import photo_bytes, rate

WORK = {
    "renumbered": lambda *at: worksheet.update_failure_mode(*at, ref="X1"),
    "action": lambda *at: add_action(*at, text="Guard"),
    "photo": lambda *at: photos.add_photo(*at, photo_bytes()),
    "comment": lambda *at: add_comment(*at, "Seen it"),
    "shortlisted": lambda user, project_id, pk: worksheet.set_shortlist(user, project_id, [pk]),
}


@pytest.fixture
def row(team):
    return worksheet.add_failure_mode(team.member, team.project.pk, name="Steam")


def undo(team, row):
    at = team.member, team.project.pk, row.pk
    return worksheet.delete_failure_mode(*at, expected={"name": "Steam "}, is_undo=True)


def test_an_untouched_row_goes(team, row):
    assert undo(team, row).deleted_at


@pytest.mark.parametrize("work", [*WORK, "rating"])
def test_a_row_that_was_worked_on_stays(team, row, work):
    if work == "rating":
        rate(team.seat(team.teammate), row, 5, 5, 5)
    else:
        WORK[work](team.facilitator, team.project.pk, row.pk)
    with pytest.raises(Conflict) as refusal:
        undo(team, row)
    assert refusal.value.code == "stale"
    assert team.project.failure_modes.filter(pk=row.pk).exists()
