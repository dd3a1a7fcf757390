from playwright.sync_api import expect

from apps.exchange.services import import_study
from tests import factories
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.worksheets.round_trip import STUDY, Export


def test_out_and_back_in_with_a_clash(page_of):
    user = factories.make_user()
    project = import_study(user, STUDY)
    page = page_of(user)
    page.goto(f"/projects/{project.pk}/worksheet/")
    page.get_by_text("Spreadsheet", exact=True).click()
    page.get_by_role("link", name="Export the worksheet").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Full export as CSV").click()
    file = Export(user, project, download.value.path().read_bytes())
    file.set("1", {"Failure mode": "Guard is missing", "Status": "Open"})
    file.set("2", {"Item": "Cellar"})
    project.failure_modes.update(item="Yard")
    project.failure_modes.filter(ref="1").update(name="Guard is loose")

    page.goto(f"/projects/{project.pk}/worksheet/import/")
    upload = {"name": "Shop.csv", "mimeType": "text/csv", "buffer": file.content}
    page.locator("#worksheet-file").set_input_files(upload)
    page.get_by_label("Guard is missing").check()
    page.get_by_role("button", name="Make these changes").click()
    expect(page.get_by_text("Nothing was imported")).to_be_visible()
    page.set_viewport_size({"width": 390, "height": 844})
    assert accessibility_violations(page) == []
    assert not scrolls_sideways(page)
    page.get_by_label("Where I have not chosen").select_option("project")
    page.get_by_role("button", name="Make these changes").click()

    expect(page.get_by_text("The import is complete.")).to_be_visible()
    assert (file.stored()["1"]["name"], file.stored()["2"]["item"]) == ("Guard is missing", "Yard")
