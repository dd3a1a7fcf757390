"""People who leave, come back by a new link, or share a name."""

import re

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse

from apps.accounts.models import User
from apps.actions.services import add_action
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.library import knowledge
from apps.library.models import Attempt
from apps.projects.competence import recorded_test_score
from apps.projects.namesakes import marks_of
from apps.projects.services import invitations, members, worksheet
from apps.rating.services import open_round
from apps.worksheets.services import merge_worksheet
from tests.factories import case, make_member
from tests.yarn_mill import make_mill


def test_a_removed_member_leaves_their_name_behind(team, lead, facilitator, url):
    User.objects.filter(pk=team.member.pk).update(name="Zeynep")
    team.member.refresh_from_db()
    seat = members.update_member(*lead, team.seat(team.member).pk, name="Zeynep")
    actions = [add_action(*lead, row.pk, text="Guard", owner=seat) for row in team.failure_modes]
    worksheet.delete_failure_mode(*lead, team.failure_modes[0].pk)
    worksheet.add_failure_mode(team.member, team.project.pk, name="Oil on the floor")

    members.remove_member(*lead, seat.pk)

    for action in actions:
        action.refresh_from_db()
        assert (action.owner, action.owner_label) == (None, "Zeynep")
    assert '"proposer": "Zeynep"' in facilitator.get(url("worksheet")).text
    history = facilitator.get(reverse("approvals:history", args=[team.project.pk])).text
    assert "A former member" not in history


def test_a_new_link_keeps_a_guests_test_result_and_signs_them_out(team, lead, client_of, url):
    seat = make_member(team.project)
    guest = invitations.accept_invitation(
        AnonymousUser(), invitations.invite(*lead, seat.pk).token
    ).user
    phone = client_of(guest)
    Attempt.objects.create(user=guest, paper=[], score=40)

    link = invitations.invite(*lead, seat.pk)
    seat.refresh_from_db()
    assert recorded_test_score(team.project, seat) == 40
    seat = invitations.accept_invitation(AnonymousUser(), link.token)
    assert knowledge.latest_result(seat.user_id).score == 40
    assert phone.get(url("team")).status_code == 302

    members.remove_member(*lead, seat.pk)
    assert not User.objects.filter(is_guest=True).exists()


@pytest.mark.parametrize(
    ("other", "title", "marks"),
    [
        ("Ali Koç", "Welder", ["", ""]),
        ("ALİ  KAYA", "", ["Welder", "M2"]),
        ("Ali Kaya", "welder", ["M1", "M2"]),
    ],
)
def test_namesakes_are_marked_by_title_or_else_by_short_name(other, title, marks):
    assert list(marks_of([("M1", "Ali Kaya", "Welder"), ("M2", other, title)]).values()) == marks


@pytest.fixture
def alis(lead):
    return [members.add_member(*lead, name="Ali Kaya", key=key) for key in ("A1", "A2")]


def test_marks_follow_the_team(team, lead, alis):
    def labels(project=team.project):
        return [member.label for member in project.members.filter(key__startswith="A")]

    assert labels() == ["Ali Kaya (A1)", "Ali Kaya (A2)"]
    members.update_member(*lead, alis[0].pk, title="Welder")
    imported = import_study(team.facilitator, export_study(*lead))
    assert labels() == labels(imported) == ["Ali Kaya (Welder)", "Ali Kaya (A2)"]
    members.remove_member(*lead, alis[0].pk)
    assert labels() == ["Ali Kaya"]


def test_a_worksheet_gives_no_action_to_the_wrong_namesake(team, lead, alis):
    row = team.failure_modes[0]
    add_action(*lead, row.pk, text="Guard", owner=alis[0])
    lines = [f"1,{row.name},Guard,Ali Kaya,2,3,4", "1,,Sign,Ali Kaya (A1)", "1,,Light,Ali Kaya"]
    merge_worksheet(*lead, "\n".join(["No,Failure mode,Action,Owner,O,S,D", *lines]).encode())
    owners = [action.owner_label for action in row.actions.all()]
    assert owners == ["Ali Kaya (A1)", "Ali Kaya (A1)", "Ali Kaya"]


def test_namesakes_differ_wherever_they_are_named(db, client_of):
    people = [each | {"name": "Ali Kaya"} for each in case("yarn-mill")["members"]]
    mill = make_mill(members=people)
    client, row = client_of(mill.facilitator), mill.failure_mode("46").pk

    def check(name, *args):
        page = client.get(reverse(name, args=[mill.pk, *args])).text
        assert "Ali Kaya (DM2)" in page, name
        assert not re.search(r"Ali Kaya(?! \(DM)", page), name

    for name in ("projects:team", "approvals:record", "reports:index"):
        check(name)
    for name in ("discussion:failure_mode", "results:failure_mode"):
        check(name, row)
    open_round(mill.facilitator, mill.pk)
    check("rating:room")
