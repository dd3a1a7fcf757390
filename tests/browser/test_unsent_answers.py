"""Nothing entered is lost when the connection, the page or the sign-in goes."""

import errno
import re

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.editing import Edit
from apps.projects.models import Rating
from apps.projects.services.invitations import invite
from apps.rating import services
from tests import factories
from tests.browser.rating import expect_saved, tap
from tests.browser.tools import accessibility_violations

ANSWERS = "**/answers/"


@pytest.fixture
def rate_url(site, team):
    services.start_rating(team.facilitator, team.project.pk)
    return reverse("rating:rate", args=[team.project.pk])


@pytest.fixture
def phone(rate_url, team, page_of):
    page = page_of(team.member, phone=True)
    page.goto(rate_url)
    return page


def stored():
    ratings = Rating.objects.order_by("failure_mode")
    return list(ratings.values_list("occurrence", "severity", "detection", "note"))


def test_answers_outlast_a_dropped_connection_a_reload_and_a_sign_in(phone, team):
    phone.route(ANSWERS, lambda route: route.abort())
    tap(phone, 3, 8, 5)
    phone.get_by_label("Note").fill("Only on night shifts")
    phone.get_by_role("button", name="Next").click()
    tap(phone, 1, 10, 2)
    expect(phone.locator("#save-state")).to_contain_text("Offline")
    phone.reload()
    expect(phone.locator("#tally")).to_have_text("2 of 3 rated")

    Session.objects.all().delete()
    phone.unroute(ANSWERS)
    expect(phone.locator("#save-state")).to_contain_text("Signed out")
    tap(phone, 4, 4, 4)
    assert stored() == []
    phone.get_by_role("link", name="Sign in").click()
    phone.get_by_label("Username").fill(team.member.username)
    phone.get_by_label("Password").fill(factories.PASSWORD)
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("heading", name="All rated and saved")).to_be_visible()
    assert stored() == [(3, 8, 5, "Only on night shifts"), (1, 10, 2, ""), (4, 4, 4, "")]


def test_an_answer_waits_out_a_full_disk(phone, monkeypatch):
    def refuse(*_arguments, **_options):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr(Edit, "finish", refuse)
        tap(phone, 3, 8, 5)
        expect(phone.locator("#save-state")).to_contain_text("Server disk full")
        assert stored() == []
    expect_saved(phone)
    assert stored() == [(3, 8, 5, "")]


def test_a_guest_who_joins_again_keeps_what_was_waiting(rate_url, team, page_of):
    seat = factories.make_member(team.project)
    link = invite(team.facilitator, team.project.pk, seat.pk).path
    page = page_of(phone=True)

    def join():
        page.goto(link)
        page.get_by_role("button", name="Join the team").click()
        page.get_by_role("link", name="Rate", exact=True).click()

    join()
    expect(page.locator("#tally")).to_have_text("0 of 3 rated")
    Session.objects.all().delete()
    tap(page, 6, 7, 8)
    expect(page.get_by_role("heading", name="Sign in again")).to_be_visible()
    join()
    # Whichever page comes first sends it, so this one need not say "Saved".
    expect(page.locator("#tally")).to_have_text("1 of 3 rated")
    expect(page.locator("#save-state")).to_have_text(re.compile("^(Saved|Saves as you go)$"))
    assert stored() == [(6, 7, 8, "")]


def test_a_skip_does_not_stop_a_long_list_at_the_end_of_its_page(
    rate_url, team, page_of, monkeypatch
):
    monkeypatch.setattr("apps.rating.selectors.sheets.PAGE_SIZE", 2)
    page = page_of(team.member, phone=True)
    page.goto(rate_url)
    page.get_by_role("button", name="Skip").click()
    tap(page, 1, 2, 3)
    page.get_by_role("button", name="Next").click()
    expect(page.get_by_role("heading", name="Hazard 3")).to_be_visible()
    assert stored() == [(1, 2, 3, "")]


def test_a_request_that_was_given_up_on_cannot_undo_a_newer_tap(phone):
    delayed = []

    def hold_back(route):
        delayed.append(route.request)
        route.abort()

    phone.route(ANSWERS, hold_back, times=1)
    tap(phone, 2)
    expect(phone.locator("#save-state")).to_contain_text("Offline")
    tap(phone, 9)
    expect_saved(phone)
    assert phone.request.fetch(delayed[0]).json()["code"] == "superseded"
    assert stored() == [(9, None, None, "")]


def test_an_answer_that_is_refused_is_shown_and_can_be_sent_again(phone, team):
    phone.context.set_offline(True)
    tap(phone, 2)
    expect(phone.locator("#save-state")).to_contain_text("Offline")
    services.save_ratings(team.member, team.project.pk, {team.failure_modes[0].pk: {"O": 7}})
    phone.context.set_offline(False)
    expect(phone.locator("#refused")).to_contain_text("Occurrence: 2")
    assert stored() == [(7, None, None, "")]
    assert accessibility_violations(phone) == []

    phone.get_by_role("button", name="Send again").click()
    expect_saved(phone)
    assert stored() == [(2, None, None, "")]
