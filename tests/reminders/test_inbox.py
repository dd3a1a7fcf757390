from django.contrib.auth.models import AnonymousUser
from django.urls import reverse
from django.utils import timezone

from apps.actions import services as actions
from apps.approvals.services import update_record
from apps.projects.services.invitations import accept_invitation, invite
from apps.projects.services.members import end_access
from apps.projects.services.projects import archive_project
from apps.rating.services import save_after_rating
from apps.reminders.selectors import list_reminders
from apps.reminders.services import mark_read, refresh_reminders
from apps.reminders.templatetags.reminders import unread_reminders
from tests.actions.tools import add, in_days
from tests.factories import make_member, set_stage


def kinds(user):
    refresh_reminders()
    return [str(reminder.get_kind_display()) for reminder in list_reminders(user)]


def test_reminders_follow_an_action_from_assignment_to_its_check(team, days_pass):
    action = add(team, due_on=in_days(10), check_every_days=30)
    assert (kinds(team.member), kinds(team.facilitator)) == (["Assigned to you"], [])
    days_pass(3)
    assert kinds(team.member) == ["Due soon", "Assigned to you"]
    days_pass(8)
    assert (kinds(team.member)[0], kinds(team.facilitator)) == ("Overdue", ["Overdue"])

    actions.update_action(team.member, team.project.pk, action.pk, status="done")
    assert (kinds(team.member), kinds(team.viewer)) == (["Rate again"], [])
    save_after_rating(team.member, team.project.pk, action.pk, {"O": 2, "S": 2, "D": 2})
    assert (kinds(team.member), kinds(team.teammate)) == ([], ["Rate again"])
    days_pass(23)
    assert kinds(team.member) == ["Check due"]
    days_pass(8)
    assert kinds(team.member) == ["Check overdue"]


def test_an_overdue_action_is_announced_anew_each_week(team, days_pass):
    add(team, due_on=in_days(-1))
    refresh_reminders()
    mark_read(team.facilitator, 2**62)
    for days, unread in [(6, 0), (1, 1)]:
        days_pass(days)
        assert kinds(team.facilitator) == ["Overdue"]
        assert unread_reminders(team.facilitator) == unread


def test_facilitators_stand_in_for_an_owner_outside_the_team(team):
    add(team, owner=None, owner_name="The contractor", due_on=in_days(1))
    assert kinds(team.facilitator) == ["Due soon"]


def test_facilitators_and_approvers_hear_of_renewal(team, days_pass):
    team.project.members.filter(user=team.viewer).update(approver=True)
    update_record(team.facilitator, team.project.pk, valid_until=in_days(61))
    set_stage(team.project, "closed")
    assert kinds(team.viewer) == []
    days_pass(1)
    assert (kinds(team.viewer), kinds(team.member)) == (["Renewal due"], [])
    days_pass(61)
    assert kinds(team.facilitator) == ["Renewal overdue"]


def test_an_ending_acceptance_is_announced_until_renewed_or_acted_on(team, days_pass):
    def accept(days):
        row = team.failure_modes[0].pk
        actions.accept_risk(team.facilitator, team.project.pk, row, reason="…", until=in_days(days))

    accept(14)
    assert kinds(team.facilitator) == ["Acceptance ends soon"]
    accept(15)
    assert kinds(team.facilitator) == []
    days_pass(16)
    assert kinds(team.facilitator) == ["Acceptance has ended"]
    add(team, status="done")
    assert kinds(team.facilitator) == ["Rate again"]


def test_nobody_hears_of_a_project_that_they_left_or_that_is_archived(team):
    add(team, due_on=in_days(-1))
    refresh_reminders()
    end_access(team.facilitator, team.project.pk, team.seat(team.member).pk)
    assert not list_reminders(team.member).exists()
    archive_project(team.facilitator, team.project.pk)
    assert kinds(team.facilitator) == []


def test_the_top_bar_counts_what_is_unread_as_soon_as_an_action_is_given(team, client_of, run_jobs):
    client, inbox = client_of(team.member), reverse("reminders:inbox")
    add(team, text="<b>Fit</b> a guard")
    run_jobs()
    assert "1 unread" in client.get(reverse("workspace:my_work")).text

    page = client.get(inbox)
    assert "&lt;b&gt;Fit&lt;/b&gt; a guard" in page.text
    add(team, text="Came in meanwhile")
    run_jobs()
    client.post(inbox, page.context["read_form"].initial)
    unread = list_reminders(team.member).filter(is_read=False)
    assert [str(one) for one in unread] == ["Came in meanwhile"]


def test_facilitators_stand_in_for_a_guest_whose_link_has_run_out(team, client_of):
    seat = make_member(team.project, rates=False)
    link = invite(team.facilitator, team.project.pk, seat.pk)
    guest = accept_invitation(AnonymousUser(), link.token).user
    add(team, owner=seat.pk, text="Test the alarm", next_check_on=in_days(-1))

    def facilitator_is_told():
        page = client_of(team.facilitator).get(reverse("workspace:my_work"))
        return "Check overdue" in kinds(team.facilitator), "Test the alarm" in page.text

    assert "Check overdue" in kinds(guest)
    assert facilitator_is_told() == (False, False)
    seat.invitations.update(expires_at=timezone.now())
    assert facilitator_is_told() == (True, True)
