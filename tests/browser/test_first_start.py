import re

from playwright.sync_api import expect

from tests.factories import PASSWORD


def test_from_the_first_start_to_the_yarn_mills_first_rows(browser, install, open_page):
    site = install()
    server = site.serve("--demo")
    link = re.search(r"http://\S+/setup/\S+", server.output())[0]

    page = open_page(site.url)
    page.goto(link)
    page.get_by_label("Username").fill("admin")
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    page.get_by_role("button", name="Create the account").click()
    expect(page.get_by_role("heading", level=3)).to_have_count(5)
    page.get_by_role("link", name=re.compile("yarn", re.IGNORECASE)).click()
    page.get_by_role("link", name="Results", exact=True).click()
    rows = page.get_by_role("region", name="Order of work").first.locator("tbody tr")
    for row, ref in enumerate(["15", "11", "46"]):
        expect(rows.nth(row)).to_contain_text(re.compile(rf"^\s*{row + 1}\s+{ref}\s"))
    expect(rows.nth(2)).to_contain_text(re.compile(r"0\.4802.*0\.5552.*0\.4839", re.DOTALL))

    # A second start keeps the key, and so the sign-in, and adds no example twice.
    server.kill()
    assert "/setup/" not in site.serve("--demo").output()
    page.goto("/")
    expect(page.get_by_role("heading", level=3)).to_have_count(5)
    assert page.request.get(link).status == 404
