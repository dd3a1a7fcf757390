from playwright.sync_api import expect

from apps.incidents.models import Incident
from apps.incidents.services.posters import make_poster
from apps.workplaces.services.workplaces import create_workplace
from tests.factories import make_user


def test_a_lost_reply_and_a_reload_lose_no_text_and_make_one_report(page_of):
    user = make_user()
    page = page_of(phone=True)
    page.goto(make_poster(user, create_workplace(user, name="Mill").pk).get_absolute_url())
    page.get_by_label("What happened?").fill("The ladder slipped")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route("**/tell/**", lose_the_reply, times=1)
    page.get_by_role("button", name="Send the report").click()
    expect(page.locator("#refusal")).to_contain_text("What you wrote is still here.")
    page.reload()
    expect(page.get_by_label("What happened?")).to_have_value("The ladder slipped")
    page.get_by_role("button", name="Send the report").click()
    page.get_by_role("link", name="Report something else").click()
    expect(page.get_by_label("What happened?")).to_have_value("")
    assert Incident.objects.get().text == "The ladder slipped"
