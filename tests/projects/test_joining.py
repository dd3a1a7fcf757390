"""Joining by the room's code, through the pages."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import AnonymousUser
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.approvals import services as approvals
from apps.approvals.history.selectors import list_changes
from apps.approvals.history.wording import describe
from apps.approvals.selectors import standing_of
from apps.core import limits
from apps.core.errors import Conflict
from apps.projects.models import Comparison, Invitation, JoinRequest, Member, RoomCode
from apps.projects.services import invitations, joining, members, projects, room_codes
from apps.projects.weighting import vote_shares
from apps.rating import services as rating
from tests import factories

AS_SCRIPT = {"Accept": "application/json"}


class Room:
    def __init__(self, team, screen):
        self.team, self.screen = team, screen
        self.where = (team.facilitator, team.project.pk)
        self.seat = factories.make_member(team.project, name="Işıl Kaya")
        self.code = room_codes.open_room_code(*self.where)
        self.rate_url = reverse("rating:rate", args=[team.project.pk])

    def ask(self, phone=None, query="", **form):
        phone = phone or Client()
        phone.reply = phone.post(self.code.path + query, form)
        phone.asked = JoinRequest.objects.last()
        return phone

    def answer(self, phone, button="admit"):
        url = reverse("projects:answer_join", args=[self.team.project.pk, phone.asked.pk])
        return self.screen.post(url, {button: ""}, follow=True).text

    def poll(self, phone):
        return phone.post(self.code.path, headers=AS_SCRIPT).json()["next"]

    def seat_of(self, phone):
        return Member.objects.filter(user=phone.session.get("_auth_user_id", 0)).first()


@pytest.fixture
def room(team, client_of):
    return Room(team, client_of(team.facilitator))


def test_only_the_browser_that_asked_is_signed_in(room):
    phone, other = room.ask(member=room.seat.pk), Client()
    other.get(room.code.path)
    assert room.poll(phone) is None
    assert phone.get(room.rate_url).status_code == 302
    room.answer(phone)
    assert (room.poll(other), room.seat_of(other)) == (room.code.path, None)
    assert (room.poll(phone), room.seat_of(phone)) == (room.rate_url, room.seat)
    assert phone.get(room.rate_url).status_code == 200
    phone.post(reverse("accounts:logout"))
    assert (room.poll(phone), room.seat_of(phone)) == (room.code.path, None)


def test_a_lost_reply_can_be_asked_for_again_but_not_for_long(room):
    phone = room.ask(member=room.seat.pk)
    room.answer(phone)
    ticket = phone.cookies["room_ticket"].value

    def enters():
        again = Client()
        again.cookies["room_ticket"] = ticket
        return room.poll(again) == room.rate_url

    room_codes.withdraw_room_code(*room.where)
    assert [enters(), enters()] == [True, True]
    JoinRequest.objects.update(entered_at=timezone.now() - timedelta(minutes=3))
    assert not enters()


def test_a_new_personal_link_ends_an_admission_that_was_not_used(room):
    phone = room.ask(member=room.seat.pk)
    room.answer(phone)
    link = invitations.invite(*room.where, room.seat.pk)
    invitations.accept_invitation(AnonymousUser(), link.token)
    assert (room.poll(phone), room.seat_of(phone)) == (room.code.path, None)


def test_a_stranger_sees_the_projects_name_and_the_free_names_only(room, team):
    page = Client().get(room.code.path)
    assert "Press shop" in page.text
    assert "Işıl Kaya" in page.text
    assert team.seat(team.member).name not in page.text
    assert "Hazard 1" not in page.text
    assert page["Referrer-Policy"] == "strict-origin"
    assert room.code.token not in repr(list(RoomCode.objects.values()))


def by_link(room):
    link = invitations.invite(*room.where, room.seat.pk)
    invitations.accept_invitation(AnonymousUser(), link.token)
    members.end_access(*room.where, room.seat.pk)


def by_account(room):
    members.link_account(*room.where, room.seat.pk, room.team.outsider.username)


def by_rating(room):
    factories.rate(room.seat, room.team.failure_modes[0], 2, None, None)


def by_comparison(room):
    pair = {"topic": "factors", "first": "O", "second": "S", "term": "3"}
    Comparison.objects.create(member=room.seat, **pair)


@pytest.mark.parametrize("use", [by_link, by_account, by_rating, by_comparison])
def test_a_used_name_is_never_handed_over(room, use):
    early = room.ask(member=room.seat.pk)
    use(room)
    assert "Someone has used the name Işıl Kaya" in room.answer(early)
    assert room.poll(early) is None
    late = room.ask(member=room.seat.pk)
    assert late.reply.status_code == 409
    assert "Işıl Kaya" not in late.reply.text


def test_of_two_who_ask_for_one_name_one_gets_it(room):
    first, second = room.ask(member=room.seat.pk), room.ask(name=" isil  KAYA")
    assert [(each.asked.member, each.asked.number) for each in (first, second)] == [
        (room.seat, 1),
        (room.seat, 2),
    ]
    room.answer(second)
    assert "answered already" in room.answer(first)
    room.poll(first), room.poll(second)
    assert (room.seat_of(first), room.seat_of(second)) == (None, room.seat)
    assert "no longer free" in first.get(room.code.path).text


def test_a_typed_name_that_is_in_use_becomes_a_second_person_only_on_purpose(room, team):
    held = team.seat(team.member)
    phone = room.ask(name=held.name)
    assert "Admit as a second person" in room.answer(phone)
    assert room.poll(phone) is None
    room.answer(phone, "namesake")
    room.poll(phone)
    assert room.seat_of(phone).name == held.name
    assert room.seat_of(phone) != held == team.seat(team.member)


@pytest.mark.parametrize("name", [" ", "x" * 201, "a\0b", "Işıl Kaya"])
def test_a_name_that_names_nobody_or_several_is_refused(room, name):
    factories.make_member(room.team.project, name="Işıl Kaya")
    phone = room.ask(name=name)
    assert (phone.reply.status_code, phone.asked) == (400, None)


def test_waiting_requests_are_capped_and_a_browser_has_one(room, monkeypatch):
    monkeypatch.setattr(limits, "WAITING_TO_JOIN", 2)
    phone = room.ask(room.ask(room.ask(name="Al"), name="Ali"), name="Ali")
    room.ask(name="Veli")
    assert "2 people are waiting already" in room.ask(name="Can").reply.text
    room.answer(phone, "turn_away")
    assert "did not admit you" in phone.get(room.code.path).text
    third = room.ask(name="Can")
    assert third.reply.status_code == 302
    third.post(room.code.path, {"take_back": ""})
    assert "taken back" in room.answer(third)


def withdrawn(room):
    room.screen.post(reverse("projects:room_code", args=[room.team.project.pk]), {"withdraw": ""})


def expired(room):
    RoomCode.objects.update(expires_at=timezone.now())


def archived(room):
    projects.archive_project(*room.where)
    with pytest.raises(Conflict):
        room_codes.open_room_code(*room.where)
    projects.archive_project(*room.where, archived=False)


def approved(room):
    team = room.team
    members.update_member(*room.where, team.seat(team.facilitator).pk, approver=True)
    rating.start_rating(*room.where)
    answers = {mode.pk: {"O": 1, "S": 1, "D": 1} for mode in team.failure_modes}
    rating.save_ratings(*room.where, answers)
    rating.reveal(*room.where)
    approvals.approve(*room.where)
    approvals.reopen(*room.where, reason="accident")


@pytest.mark.parametrize("end", [withdrawn, expired, archived, approved])
def test_the_code_ends_for_good_and_those_admitted_stay(room, end):
    inside, waiting = room.ask(member=room.seat.pk), room.ask(name="Veli")
    room.answer(inside)
    room.poll(inside)
    end(room)
    assert "its code has ended" in room.answer(waiting)
    assert room.poll(waiting) == room.code.path
    assert waiting.get(room.code.path).status_code == 404
    assert inside.get(room.rate_url).status_code == 200


def test_people_who_are_signed_in(room, team, client_of):
    assert client_of(team.member).get(room.code.path).url == room.rate_url
    own = room.ask(client_of(team.outsider), member=room.seat.pk)
    lent = room.ask(client_of(factories.make_user()), "?as_guest", name="Veli")
    for phone in (own, lent):
        room.answer(phone)
        assert room.poll(phone) == room.rate_url
    assert team.seat(team.outsider) == room.seat_of(own) == room.seat
    assert room.seat_of(lent).user.is_guest
    assert Invitation.objects.get().member.name == "Veli"


@pytest.mark.parametrize("anonymous", [False, True])
def test_a_newcomer_gets_the_average_weight_and_the_others_keep_theirs(room, team, anonymous):
    raters = list(team.project.members.filter(rates=True))
    weights = {member.pk: weight for member, weight in zip(raters, [1, 2, 2, 3], strict=True)}
    members.set_weighting(*room.where, "direct", weights)
    projects.update_project(*room.where, anonymous=anonymous)
    for member in raters[:2]:
        factories.rate(member, team.failure_modes[0], 2, 3, 4)
    room.answer(room.ask(name="Veli"))
    team.project.refresh_from_db()
    assert list(vote_shares(team.project).values()) == pytest.approx([0.1, 0.2, 0.2, 0.3, 0.2])


def test_history_tells_who_was_admitted_and_no_signature_lapses(room, team):
    version = standing_of(team.project).version
    joining.admit(*room.where, room.ask(member=room.seat.pk).asked.pk)
    room_codes.withdraw_room_code(*room.where)
    ended, admitted, *_rest = describe(team.project, list_changes(*room.where, topic="team"))
    assert ended.what == "Room code changed"
    assert (admitted.label, admitted.differences[0].after) == ("Işıl Kaya", "Admitted")
    assert standing_of(team.project).version == version
