"""The team's and the account's forms, sent twice or from a page that was left open."""

import re

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse

from apps.accounts.models import ApiToken
from apps.projects.services import competence, invitations, members
from apps.projects.services.comparisons import save_comparisons
from tests.factories import make_member
from tests.forms import form_in, open_form


def test_reloading_the_cards_keeps_them_working(team, facilitator, url):
    seat = make_member(team.project)
    form = open_form(facilitator, url("cards"), "days")
    token = re.search(r"/join/([\w-]+)/", form.send().text)[1]
    assert "the cards still work" in facilitator.get(form.send().url).text
    assert invitations.open_invitation(AnonymousUser(), token).member == seat


def test_an_old_page_revokes_no_newer_link(team, lead, facilitator, url):
    seat = make_member(team.project)
    cards = open_form(facilitator, url("cards"), "days")
    invitations.invite(*lead, seat.pk)
    revoking = open_form(facilitator, url("member", seat.pk), "Revoke the link")
    link = invitations.invite(*lead, seat.pk)
    assert "replaces their present link" in cards.send().text
    revoking.send()
    assert seat.invitations.live().get() == link.invitation


def test_reloading_the_token_page_makes_no_second_token(facilitator):
    form = open_form(facilitator, reverse("accounts:profile"), "days")
    first, second = (form.send({"name": "Script"}) for _again in range(2))
    assert "fmea_" in first.text
    assert "already made" in facilitator.get(second.url).text
    assert ApiToken.objects.count() == 1


@pytest.mark.parametrize(("page", "rows"), [("team", "members"), ("experts", "experts")])
def test_a_person_sent_twice_is_added_once(team, facilitator, url, page, rows):
    form = open_form(facilitator, url(page), "name")
    for _again in range(2):
        form.send({"name": "Elif"})
    assert getattr(team.project, rows).filter(name="Elif").count() == 1


def test_an_old_page_undoes_no_role_and_no_competence_answer(team, lead, facilitator, url):
    seat = team.seat(team.member)
    details = open_form(facilitator, url("member", seat.pk), "title")
    background = open_form(facilitator, url("competence", seat.pk), "answer-education")
    members.update_member(*lead, seat.pk, approver=True)
    competence.answer_competence(*lead, seat.pk, {"experience": 7})
    details.send({"title": "Welder"})
    background.send({"answer-education": 2})
    seat.refresh_from_db()
    assert (seat.approver, seat.title) == (True, "Welder")
    assert seat.competence == {"experience": 4, "education": 2}


def test_weights_typed_before_someone_joined_are_shown_again(team, facilitator, url):
    form = open_form(facilitator, url("team"), "basis")
    newcomer, seat = make_member(team.project), team.seat(team.member)
    reply = form.send({"basis": "direct", f"weights.{seat.pk}": 40})
    assert "Who rates has changed" in reply.text
    assert team.seat(team.member).weight is None

    form_in(reply, "basis").send({f"weights.{newcomer.pk}": 30})
    assert set(team.project.members.values_list("weight", flat=True)) == {None, 1, 30, 40}


def test_an_old_page_replaces_no_newer_comparison_unasked(team, lead, facilitator, url):
    form = open_form(facilitator, url("compare", "factors"), "winner")
    form.address = url("compare", "factors") + form.address
    save_comparisons(*lead, "factors", [["S", "O", "strong"]])
    assert "has been answered since" in form.send({"winner": "same"}).text
    assert team.seat(team.facilitator).comparisons.get().term == "strong"
