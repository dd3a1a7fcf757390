from django.urls import reverse

from apps.approvals import services
from apps.projects.services.members import update_member
from tests.forms import form_in, open_form


def test_two_titles_for_one_signatory_clash(team, client_of):
    seat, other = team.seat(team.member), team.seat(team.teammate)
    address = reverse("approvals:signatories", args=[team.project.pk])
    form = open_form(client_of(team.facilitator), address, "member")
    update_member(team.facilitator, team.project.pk, seat.pk, title="Physician", approver=True)
    page = form.send({f"member{seat.pk}-title": "Nurse", f"member{other.pk}-title": "Foreman"})
    assert "Physician" in page.text
    assert team.seat(team.teammate).title == ""
    form_in(page, "member").send()
    seat.refresh_from_db()
    assert (seat.title, seat.approver, team.seat(team.teammate).title) == ("Nurse", True, "Foreman")


def test_an_old_page_does_not_reopen_a_newer_revision_unasked(mill, client_of):
    mill.approve()
    address = reverse("approvals:reopen", args=[mill.project.pk])
    form = open_form(client_of(mill.facilitator), address, "note")
    services.reopen(mill.facilitator, mill.project.pk, reason="accident")
    mill.approve()
    again = form_in(form.send({"reason": "other", "note": "New line"}), "note")
    assert mill.project.revisions.count() == 2
    again.send()
    assert mill.project.revisions.get(number=3).note == "New line"
