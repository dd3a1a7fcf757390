"""A project follows its foundation through a revision."""

from tests.api.tools import Caller, column
from tests.factories import make_user
from tests.reuse.foundation_sides import approved_foundation
from tests.structured_study import structured_study


def follow_a_foundation():
    user = make_user()
    lead = Caller(user)
    base = approved_foundation(structured_study(), user)
    child = lead.start_from_revision(
        {"name": "Customer B"}, project_id=base.project.pk, revision_number=1
    )
    lead.ids["project_id"] = child["id"]
    base.remove("4")
    base.approve()
    assert lead.get_foundation()["newest_revision"] == 2
    lead.attach_foundation({"foundation": base.project.pk})
    ids = column(lead.list_foundation_differences(), "id")
    assert lead.decide_on_differences({"take": ids}) == {"taken": 1, "declined": 0, "waiting": 0}
    [removal] = column(lead.list_taken_removals(), "id")
    lead.undo_taken_removal(removal_id=removal)
    assert column(lead.list_taken_removals(), "id") == []
