from playwright.sync_api import expect

from apps.projects.models import Project
from tests.backoffice.tools import make_specialist
from tests.browser.tools import accessibility_violations


def test_a_specialist_sets_up_the_companys_scale(page_of):
    page = page_of(make_specialist())
    page.goto("/")
    page.get_by_role("link", name="Admin panel").click()
    page.get_by_role("link", name="Library").click()
    page.get_by_role("link", name="Add a rating scale").first.click()

    page.get_by_label("Name", exact=True).first.fill("Mill scale")
    page.get_by_role("group", name="Level 2").get_by_label("Remove this level").check()
    page.get_by_role("button", name="Add a level").click()
    level = page.get_by_role("group", name="New level")
    expect(level.get_by_label("Written as")).to_be_focused()
    level.get_by_label("Written as").fill("X")
    level.get_by_label("Value").fill("5")
    level.get_by_label("How bad it is").fill("The whole hall burns")
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_role("alert")).to_contain_text("Level X must have a higher value")
    assert accessibility_violations(page) == []
    page.get_by_role("group", name="Level X").get_by_label("Value").fill("8")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="Mill scale")).to_contain_text("1, 3, 4, 5, X")

    page.goto("/projects/new/")
    page.get_by_role("textbox").first.fill("Carding hall")
    page.get_by_role("radio", name="Mill scale").check()
    page.locator("main button.primary").click()
    expect(page.get_by_role("navigation", name="Project")).to_be_visible()
    scale = Project.objects.get().scale
    assert scale.levels[4].descriptions["S"] == "The whole hall burns"
    assert scale.numbers.levels[-1].triangle == (5, 8, 8)

    page.goto("/admin/projects/project/")
    page.get_by_label("Tick all").check()
    page.get_by_role("button", name="Archive", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("Done for 1 row.")
    assert Project.objects.get().archived
