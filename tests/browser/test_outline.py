"""A structure is edited by keyboard alone, and a lost reply loses and doubles nothing."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.tools import accessibility_violations
from tests.structure.conftest import Pump


def test_the_outline_by_keyboard(page_of):
    pump = Pump()
    page = page_of(pump.user)
    page.goto(f"{reverse('structure:outline', args=[pump.project.pk])}?at=element-{pump['op20']}")
    keys, line = page.keyboard, page.locator(".line:focus")

    def fill_in(key, text):
        keys.press(key)
        expect(page.locator("#node-form textarea:focus")).to_be_visible()
        keys.insert_text(text)

    def lose_the_reply(route):
        route.fetch(max_redirects=0)
        route.abort()

    expect(line).to_contain_text("OP20 Seal")
    fill_in("f", "Keep dust out")
    page.route("**/add/**", lose_the_reply, times=1)
    keys.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    assert accessibility_violations(page) == []
    keys.press("Enter")
    expect(line).to_contain_text("Keep dust out")
    assert pump.project.functions.filter(text="Keep dust out").count() == 1

    keys.type("cDust gets in")  # without waiting for the form
    expect(page.locator("#id_name")).to_have_value("Dust gets in")
    keys.press("Enter")
    expect(line).to_contain_text("Dust gets in")
    keys.press("ArrowDown")
    fill_in("Enter", "Torn lip")
    keys.press("Enter")
    expect(line).to_contain_text("Torn lip")

    for key in ("Home", "ArrowDown", "ArrowLeft", "Alt+ArrowDown"):
        keys.press(key)
    expect(page.locator("#undo")).to_contain_text("3 causes, 2 ratings, 1 action")
    assert [ref for _step, _name, ref in pump.outline()] == ["4", "6", "1", "2", "3"]
    expect(line).to_have_attribute("aria-expanded", "false")

    keys.press("Delete")
    expect(page.locator("#node-form")).to_contain_text("2 ratings")
    keys.press("Enter")
    expect(page.locator("#undo")).to_contain_text("was deleted")
    keys.press("Control+z")
    expect(line).to_contain_text("OP10 Press the bearing")
    assert len(pump.outline()) == 5
