from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.models import Rating
from apps.rating.services import start_rating
from tests.browser.rating import expect_saved
from tests.factories import make_team


def test_the_grid_takes_fine_kinney_levels_with_a_point_or_a_comma(page_of, transactional_db):
    team = make_team(risk_model="fine_kinney")
    start_rating(team.facilitator, team.project.pk)
    page = page_of(team.member)
    page.goto(reverse("rating:rate", args=[team.project.pk]) + "?layout=grid")
    expect(page.locator("#grid input").first).to_be_focused()
    page.keyboard.type("0,5" + "6" + "40" + ".2" + "0.5" + "100" + "10" + "1\n" + "4\n")
    expect(page.locator("#grid-error")).to_contain_text("That is not a level")
    page.keyboard.type("15")
    expect(page.locator("[data-when=saved]:visible")).to_have_count(3)
    expect_saved(page)
    model, saved = team.project.worded_model, Rating.objects.order_by("failure_mode")
    assert [list(rating.levels_on(model).values()) for rating in saved] == [
        [0.5, 6, 40],
        [0.2, 0.5, 100],
        [10, 1, 15],
    ]
