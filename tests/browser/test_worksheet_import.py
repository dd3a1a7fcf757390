from playwright.sync_api import expect

from tests import factories
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.worksheets.sheets import xlsx

WORKSHEET = """
    Press shop: risk assessment

    No | Failure mode  | Severity | Occurrence | Noticed | RPN | Action
    1  | Guard is open | 8        | 3          | 2       | 50  | Fit an interlock
    2  | Rack tips     | 9        | 8          | 7       | 500
       | Total         |          |            |         | 550
"""
DROP = """bytes => {
    const files = new DataTransfer();
    files.items.add(new File([new Uint8Array(bytes)], "Press shop.xlsx"));
    document.body.dispatchEvent(
        new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true }),
    );
}"""


def test_from_a_dropped_file_to_its_ranking(page_of):
    page = page_of(factories.make_user())
    page.goto("/import/")
    page.evaluate(DROP, list(xlsx(WORKSHEET)))

    expect(page.get_by_role("alert")).to_contain_text("A third factor may stand in E “Noticed”")
    page.get_by_label("Read column E as").select_option("D")
    page.get_by_role("button", name="Update the preview").last.click()

    expect(page.get_by_role("row", name="F4")).to_contain_text("S × O × D is 48")
    expect(page.get_by_role("row", name="B6")).to_contain_text("A total or a footer")
    page.set_viewport_size({"width": 390, "height": 844})
    assert accessibility_violations(page) == []
    assert not scrolls_sideways(page)
    page.get_by_role("button", name="Import and rank").click()

    first = page.get_by_role("row").filter(has=page.get_by_role("link", name="Rack tips")).first
    expect(first).to_contain_text("Act now")
    expect(page.get_by_role("link", name="Press shop")).to_be_visible()
