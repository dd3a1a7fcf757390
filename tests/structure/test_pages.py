"""The pages that a structure, or a product's header, changes."""

from django.urls import reverse

from apps.approvals import selectors as approvals
from apps.approvals import services as approving
from apps.approvals.history.wording import describe
from apps.core.models import Change
from apps.projects.services import worksheet
from apps.structure import services
from tests.factories import make_member, make_user


def page(client, name, project):
    return client.get(reverse(name, args=[project.pk])).content.decode()


def test_a_flat_project_shows_the_two_kinds_of_control_only_once_they_are_filled(team, client_of):
    client, row = client_of(team.facilitator), team.failure_modes[0]
    for name in ("projects:worksheet", "site_walk:card"):
        assert "Prevention controls" not in page(client, name, team.project)
    worksheet.update_failure_mode(team.facilitator, row.project_id, row.pk, prevention_controls="x")
    sheet = page(client, "projects:worksheet", team.project)
    assert "Prevention controls" in sheet
    assert "Detection controls" not in sheet


def test_the_header_suits_the_kind_and_hides_nothing_entered(pump, team, client_of):
    client = client_of(pump.user)
    for name in ("approvals:record", "approvals:details"):
        text = page(client, name, pump.project)
        assert "PF-12" in text
        assert "Employer" not in text
        assert "Hazard class" not in text
        assert "FMEA number" not in page(client_of(team.facilitator), name, team.project)
    approving.update_record(*pump.at, employer="Old Ltd")
    for name in ("approvals:record", "approvals:details"):
        assert "Old Ltd" in page(client, name, pump.project)


def test_history_names_where_something_moved(pump):
    services.move(*pump.at, "failure", pump["tilted"], pump["close"])
    [entry] = describe(pump.project, Change.objects.filter(subject="projects.failure"))
    assert entry.what == "Shared failure mode changed"
    assert ("Seat the bearing", "Close the housing") in [
        (each.before, each.after) for each in entry.differences
    ]


def test_revisions_are_compared_by_their_structure(pump, client_of):
    signer = make_member(pump.project, make_user(), approver=True)
    approving.approve(signer.user, pump.project.pk)
    approving.reopen(*pump.at, reason="periodic_review")
    services.update(*pump.at, "function", pump["seat"], requirement="12 ± 0.05 mm")
    services.set_origin(*pump.at, pump["2"], pump["press"])
    comparison = approvals.compare(*pump.at, 1, None)
    [group] = comparison.structure
    assert (group.title, group.differences[0].after) == (
        "Function: Seat the bearing",
        "12 ± 0.05 mm",
    )
    [row] = comparison.changed_rows
    assert [each.after for each in comparison.failure_mode(*row).differences] == ["Press"]
    assert "12 ± 0.05 mm" in page(client_of(pump.user), "approvals:compare", pump.project)
