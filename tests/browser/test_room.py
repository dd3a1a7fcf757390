import time

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.services import worksheet
from apps.rating import services
from apps.rating.discussion import selectors
from apps.rating.discussion.services import add_comment
from tests import factories
from tests.browser.joining import join_and_rate, show_code
from tests.browser.tools import accessibility_violations


def test_polling_does_not_cancel_a_slow_reveal(site, team, page_of, monkeypatch):
    services.start_rating(team.facilitator, team.project.pk)
    for seat in team.project.members.filter(rates=True):
        for failure_mode in team.failure_modes:
            factories.rate(seat, failure_mode, 2, 3, 4)
    get_agenda = selectors.get_agenda

    def slowly(*arguments):
        time.sleep(2)
        return get_agenda(*arguments)

    monkeypatch.setattr(selectors, "get_agenda", slowly)
    page = page_of(team.facilitator)
    page.goto(reverse("rating:room", args=[team.project.pk]))
    page.get_by_role("button", name="Reveal the ratings").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Discussion")


@pytest.mark.once
def test_from_the_code_to_a_saved_rating_in_four_taps(site, team, page_of):
    seat = factories.make_member(team.project, name="Ali Kaya")
    services.start_rating(team.facilitator, team.project.pk)
    screen, phone = page_of(team.facilitator), page_of(phone=True)
    screen.goto(reverse("rating:room", args=[team.project.pk]))
    assert join_and_rate(phone, screen, show_code(screen), "Ali Kaya", (3, 8, 5)) == 4
    assert seat.ratings.get().severity == 8


@pytest.mark.once
def test_the_discussion_is_live_and_keeps_what_is_typed(site, team, page_of):
    where, (first, second, _third) = (team.facilitator, team.project.pk), team.failure_modes
    lead, writer, reader = (page_of(who) for who in (team.facilitator, team.member, team.viewer))
    for page, mode in ((lead, second), (writer, first), (reader, first)):
        page.goto(reverse("discussion:failure_mode", args=[team.project.pk, mode.pk]))
    writer.get_by_label("Your comment").press_sequentially("At nig")
    reader.get_by_role("link", name="How this was computed").focus()

    add_comment(*where, first.pk, "The guard is loose")
    worksheet.update_failure_mode(*where, first.pk, name="Falling load")
    for page in (writer, reader):
        expect(page.locator("#comments")).to_contain_text("The guard is loose")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Falling load")
    expect(reader.get_by_role("link", name="How this was computed")).to_be_focused()

    lead.get_by_role("button", name="Show to the room").click()
    expect(reader.get_by_role("heading", level=1)).to_contain_text("Hazard 2")
    expect(writer.get_by_role("link", name="Go there")).to_be_visible()
    writer.keyboard.type("ht")
    expect(writer.get_by_label("Your comment")).to_have_value("At night")
    assert accessibility_violations(writer) == []
