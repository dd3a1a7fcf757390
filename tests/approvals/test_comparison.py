import pytest

from apps.actions.services import add_action
from apps.approvals.selectors import compare
from apps.core.errors import NotFound
from apps.projects.models import FailureMode, Rating
from apps.projects.services.members import add_member
from apps.projects.services.projects import update_project
from tests import factories
from tests.yarn_mill import make_mill


def sides(differences):
    return {one.name: (one.before, one.after) for one in differences}


def rows(comparison):
    return [comparison.failure_mode(*places) for places in comparison.changed_rows]


def test_nothing_differs_right_after_approval(mill):
    mill.approve()
    comparison = compare(mill.employer, mill.pk, 1, None)
    assert (comparison.settings, comparison.team, comparison.changed_rows) == ([], [], [])
    with pytest.raises(NotFound):
        compare(mill.employer, mill.pk, 1, 2)


def test_two_revisions_are_compared_in_either_direction(mill):
    mill.approve()
    mill.reopen()
    update_project(mill.facilitator, mill.pk, rpn1_threshold=0.55, employer="Çelik Ltd")
    add_member(mill.facilitator, mill.pk, name="The doctor", role="viewer")
    mill.finish_and_rate(mill.action("46"))
    add_action(mill.facilitator, mill.pk, mill.failure_mode("46").pk, text="Vent the room")
    factories.make_failure_mode(mill.project, ref="51", name="Dust explosion")
    FailureMode.objects.filter(ref="7").update(ref="7a")
    FailureMode.objects.filter(ref="8").update(name="Reworded")
    FailureMode.objects.filter(ref="9").update(deleted_at=mill.project.created_at)
    mill.approve()

    comparison = compare(mill.employer, mill.pk, 1, 2)
    assert sides(comparison.settings) == {
        "Employer": ("", "Çelik Ltd"),
        "RPN1 threshold": ("0.6", "0.55"),
    }
    assert [(one.title, one.state) for one in comparison.team] == [("The doctor", "added")]
    renumbered, reworded, tank, added, removed = rows(comparison)
    assert sides(renumbered.differences)["No."] == ("7", "7a")
    assert (reworded.state, added.state, removed.state) == ("changed", "added", "removed")
    done, new = tank.parts
    assert sides(done.differences)["Status"] == ("Open", "Done")
    assert sides(done.differences)["RPN1 after"] == ("", "0.9180")
    assert (new.title, new.state) == ("Vent the room", "added")

    backwards = rows(compare(mill.employer, mill.pk, 2, 1))
    assert [one.title for one in backwards if one.state == "removed"] == ["51 · Dust explosion"]


def test_scores_that_a_setting_moved_are_listed(mill):
    mill.approve()
    mill.reopen()
    update_project(mill.facilitator, mill.pk, zeta=1)
    changed = rows(compare(mill.employer, mill.pk, 1, None))
    assert len(changed) == 50
    assert sides(changed[45].differences)["RPN1"][0] == "0.4802"


@pytest.mark.parametrize("anonymous", [False, True])
def test_a_changed_rating_is_named_unless_the_project_is_anonymous(db, anonymous):
    mill = make_mill(anonymous=anonymous)
    mill.approve()
    mill.reopen()
    Rating.objects.filter(member__key="DM1", failure_mode__ref="46").update(occurrence=2)
    (tank,) = rows(compare(mill.facilitator, mill.pk, 1, None))
    shown = [one.after for one in tank.differences if one.name.startswith("Rating by")]
    assert shown == ([] if anonymous else ["Occurrence: 2; Severity: 6; Detection: 7"])
    assert "RPN1" in sides(tank.differences)
