import time

from django.urls import reverse
from playwright.sync_api import expect

from apps.rating import services
from apps.rating.discussion import selectors
from tests import factories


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
