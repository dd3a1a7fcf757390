"""The worksheet as a spreadsheet, in Chromium."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.library.models import Hazard
from apps.projects.services import photos, worksheet
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.factories import PASSWORD, make_team, photo_bytes, rate

PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const options = { clipboardData, bubbles: true, cancelable: true };
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
}"""


@pytest.fixture
def team(site):
    return make_team()


@pytest.fixture
def open_sheet(team, page_of):
    def open_sheet(user=None, **options):
        page = page_of(user or team.facilitator, **options)
        page.goto(reverse("projects:worksheet", args=[team.project.pk]))
        return page

    return open_sheet


def cell(page, row, field):
    return page.locator("#sheet tbody tr").nth(row).locator(f"[data-field={field}]")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def type_into(page, row, field, text):
    cell(page, row, field).click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def expect_news(page, text):
    expect(page.locator("#feedback")).to_contain_text(text)


def stored(page, team, *fields):
    expect_news(page, "All changes saved.")
    return list(team.project.failure_modes.values_list(*fields, flat=len(fields) == 1))


def test_typing_pasting_moving_and_undoing(team, open_sheet):
    page = open_sheet()
    keys = page.keyboard
    cell(page, 3, "item").click()
    for text, key in [("Press", "Tab"), ("<b>Ram</b>", "Tab"), ("Crush", "Enter"), ("Saw", "Tab")]:
        keys.type(text)
        keys.press(key)
    expect_news(page, "once it names a hazard")
    keys.type("Kickback\n")
    assert stored(page, team, "ref", "item", "name", "effect")[3:] == [
        ("4", "Press", "<b>Ram</b>", "Crush"),
        ("5", "Saw", "Kickback", ""),
    ]
    expect(cell(page, 3, "name")).to_have_text("<b>Ram</b>")

    page.evaluate(PASTE, "a\tb\tc\td\te\tf\tg\th\ti\tj\ttoo many")
    expect_news(page, "Nothing was pasted")
    page.evaluate(PASTE, 'Pipe\t5" leak\t"Two\r\nlines, ""wet"""\r\n\t\t\r\nTank\t"Hot" work\r\n')
    assert stored(page, team, "item", "name", "effect")[5:] == [
        ("Pipe", '5" leak', 'Two\nlines, "wet"'),
        ("Tank", '"Hot" work', ""),
    ]
    keys.press("Control+z")
    expect_news(page, "Undone.")
    assert len(stored(page, team, "name")) == 5

    cell(page, 0, "cause").click()
    page.evaluate(PASTE, "Effect\tFailure mode\nBurn\tSteam\nFall\tLadder")
    assert stored(page, team, "name", "effect")[:2] == [("Steam", "Burn"), ("Ladder", "Fall")]
    keys.press("ArrowLeft")
    keys.press("Shift+ArrowDown")
    keys.press("Delete")
    assert stored(page, team, "effect")[:2] == ["", ""]
    keys.press("Alt+ArrowUp")
    expect_news(page, "Row moved.")
    assert stored(page, team, "ref") == ["2", "1", "3", "4", "5"]
    tools = page.locator("td.tools")
    tools.nth(0).drag_to(tools.nth(2))
    expect(cell(page, 2, "ref")).to_have_text("2")
    assert stored(page, team, "ref") == ["1", "3", "2", "4", "5"]

    button(page, "Open").first.click()
    button(page, "Delete the row").click()
    expect_news(page, "Deleted.")
    assert stored(page, team, "ref") == ["3", "2", "4", "5"]
    button(page, "Undo").click()
    expect(cell(page, 0, "name")).to_have_text("Steam")
    assert stored(page, team, "ref") == ["1", "3", "2", "4", "5"]

    cell(page, 1, "name").click()
    keys.press("Shift+ArrowDown")
    keys.press("Control+Delete")
    assert stored(page, team, "ref") == ["1", "4", "5"]
    keys.press("Control+z")
    assert stored(page, team, "ref") == ["1", "3", "2", "4", "5"]
    expect(page.locator("td[data-field=ref]")).to_have_text(["1", "3", "2", "4", "5", ""])

    keys.press("Escape")
    keys.press("Tab")
    expect(button(page, "Undo")).to_be_focused()


def test_a_conflict_or_a_refusal_waits_for_a_choice(team, open_sheet):
    page = open_sheet()
    first, second, third = team.failure_modes
    for index, (row, choice) in enumerate([(first, "Keep mine"), (second, "Use theirs")]):
        cell(page, index, "cause").dblclick()
        worksheet.update_failure_mode(team.facilitator, team.project.pk, row.pk, cause="Rust")
        page.keyboard.type("Wear\n")
        expect_news(page, "changed this to “Rust” while you wrote “Wear”")
        button(page, choice).click()
    assert stored(page, team, "cause") == ["Wear", "Rust", ""]
    expect(cell(page, 1, "cause")).to_have_text("Rust")

    type_into(page, 0, "ref", "2")
    expect_news(page, "Another hazard has the number 2.")
    assert accessibility_violations(page) == []
    button(page, "Discard my change").click()
    expect(cell(page, 0, "ref")).to_have_text("1")

    cell(page, 2, "effect").dblclick()
    worksheet.delete_failure_mode(team.facilitator, team.project.pk, third.pk)
    page.keyboard.type("Burn\n")
    button(page, "Restore the row").click()
    assert stored(page, team, "effect") == ["", "", "Burn"]


def test_nothing_is_lost_or_doubled_when_the_connection_or_the_sign_in_ends(team, open_sheet):
    page = open_sheet()

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route("**/add/", lose_the_reply, times=1)
    type_into(page, 3, "name", "Leak")
    expect_news(page, "Not saved yet")
    type_into(page, 3, "name", "Oil leak")
    assert stored(page, team, "name")[3:] == ["Oil leak"]

    page.context.clear_cookies(name="sessionid")
    type_into(page, 0, "effect", "Slip")
    page.get_by_role("link", name="Sign in").click()
    page.get_by_label("Username").fill(team.facilitator.username)
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.keyboard.press("Enter")
    assert stored(page, team, "effect")[0] == "Slip"


def test_a_member_proposes_from_a_phone_and_the_facilitator_sees_it(team, open_sheet, page_of):
    Hazard.objects.create(name="Xylene vapour", effect="Dizziness")
    desk = page_of(team.facilitator)
    desk.clock.install()
    desk.goto(reverse("projects:worksheet", args=[team.project.pk]))
    phone = open_sheet(team.member, phone=True)
    button(phone, "Propose a hazard").tap()
    phone.keyboard.type("xyle")
    phone.get_by_role("option", name="Xylene vapour").tap()
    with phone.expect_file_chooser() as chooser:
        button(phone, "Take or choose a photo").tap()
    chooser.value.set_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo_bytes()})
    expect_news(phone, "Photo added.")
    phone.get_by_role("dialog").get_by_label("Who is exposed").fill("Painters")
    assert accessibility_violations(phone) == []
    button(phone, "Done").tap()
    assert stored(phone, team, "name", "effect", "exposed", "proposed_by")[3:] == [
        ("Xylene vapour", "Dizziness", "Painters", team.seat(team.member).pk)
    ]
    assert not scrolls_sideways(phone)
    cell(phone, 0, "name").tap()
    expect(phone.locator("#detail-name")).not_to_be_editable()

    desk.clock.fast_forward(10_000)
    proposal = desk.locator("#sheet tbody tr").nth(3)
    expect(proposal).to_contain_text(f"Proposed by {team.seat(team.member).name}")
    expect(proposal.locator("img")).to_be_visible()
    expect(desk.locator("#sheet tbody tr")).to_have_count(5)


def test_a_long_paste_a_copy_and_moves_across_pages(team, open_sheet):
    Hazard.objects.create(name="Xylene vapour", effect="Dizziness")
    page = open_sheet()
    keys = page.keyboard
    cell(page, 3, "name").click()
    page.evaluate(PASTE, "\n".join(f"Line {number}" for number in range(4, 521)))
    order = [str(number) for number in range(1, 521)]
    assert stored(page, team, "ref") == order

    page.reload()
    cell(page, 0, "name").click()
    keys.type("xyle")
    expect(page.get_by_role("option")).to_have_count(1)
    keys.press("ArrowDown")
    keys.press("Enter")
    for key in ["Shift+ArrowRight", "Control+c", "ArrowLeft", "ArrowDown", "Control+v"]:
        keys.press(key)
    assert stored(page, team, "name", "effect")[:2] == [("Xylene vapour", "Dizziness")] * 2

    cell(page, 199, "name").click()
    keys.press("Alt+ArrowDown")
    page.wait_for_url("**row=*")
    expect(cell(page, 0, "name")).to_have_text("Line 200")
    expect(cell(page, 0, "name")).to_be_focused()
    button(page, "Add a hazard").click()
    keys.type("Ends page two\n")
    assert stored(page, team, "ref") == [
        *order[:199],
        "201",
        "200",
        *order[201:400],
        "521",
        *order[400:],
    ]


def test_neither_undo_nor_delete_takes_away_a_colleagues_work(team, open_sheet):
    page, rows = open_sheet(), team.project.failure_modes
    cell(page, 3, "name").click()
    page.evaluate(PASTE, "Steam\nLadder\nNoise")
    assert len(stored(page, team, "name")) == 6
    steam, ladder = rows.get(name="Steam"), rows.get(name="Ladder")
    worksheet.update_failure_mode(team.facilitator, team.project.pk, steam.pk, cause="Valve")
    rate(team.seat(team.member), ladder, 5, 5, 5)
    page.keyboard.press("Control+z")
    expect_news(page, "worked on since: no. 4, 5.")
    assert stored(page, team, "name")[3:] == ["Steam", "Ladder"]
    expect(cell(page, 3, "cause")).to_have_text("Valve")

    page.route("**/worksheet/", lambda route: route.abort())  # the page hears of nothing new
    worksheet.update_failure_mode(team.facilitator, team.project.pk, steam.pk, effect="Burns")
    cell(page, 3, "item").click()
    page.keyboard.press("Control+Delete")
    expect_news(page, "Not deleted")
    page.keyboard.press("Control+Delete")
    expect_news(page, "Deleted.")
    assert stored(page, team, "name")[3:] == ["Ladder"]


def test_two_captions_for_one_photo_are_put_to_the_writer(team, open_sheet):
    ids = team.facilitator, team.project.pk
    photo = photos.add_photo(*ids, team.failure_modes[0].pk, photo_bytes())
    page = open_sheet(phone=True)
    cell(page, 0, "name").click()
    photos.set_caption(*ids, photo.pk, "Theirs")
    page.get_by_label("Caption").fill("Mine")
    with page.expect_event("dialog") as asked:
        page.keyboard.press("Tab")
    assert "“Theirs” while you wrote “Mine”" in asked.value.message
    with page.expect_response(lambda reply: reply.ok and "caption" in reply.url):
        asked.value.accept()
    photo.refresh_from_db()
    assert photo.caption == "Mine"
