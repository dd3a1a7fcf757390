"""The yarn mill from an action, through its re-rating and approval, to the PDF."""

from playwright.sync_api import expect
from pypdf import PdfReader

from tests import factories
from tests.actions.tools import in_days
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.yarn_mill import AFTER_46, make_mill

ACTION = "Replace it with an earthed steel tank"


def test_from_an_action_to_the_signed_report(page_of):
    mill = make_mill()
    facilitator = page_of(mill.facilitator)
    phones = [page_of(user, phone=True) for user in mill.raters]

    plan_the_action(facilitator, mill)
    carry_it_out(phones[0])
    for phone, levels in zip(phones, AFTER_46, strict=True):
        rate_again(phone, levels)
    expect(phones[-1].get_by_role("row", name="Risk (RPN1)")).to_contain_text("0.9180")
    assert not scrolls_sideways(phones[-1])

    facilitator.get_by_role("link", name="Action plan").first.click()
    expect(facilitator.get_by_text("21 at first, 20 today")).to_be_visible()
    expect(facilitator.get_by_text("RPN1 0.4802 → 0.9180")).to_be_visible()
    expect(
        facilitator.get_by_role("img", name="RPN3 before the actions, and today")
    ).to_be_visible()

    fill_in_the_record(facilitator)
    approve(page_of(mill.employer, phone=True))

    facilitator.reload()
    facilitator.get_by_role("link", name="Print the report").click()
    with facilitator.expect_download() as download:
        facilitator.get_by_role("button", name="Download PDF").click()
    pages = PdfReader(download.value.path()).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for expected in ("Çağrı İplik", "The employer", "Revision 1", "0.4802", "0.9180"):
        assert expected in text
    assert "Draft" not in text


def plan_the_action(page, mill):
    page.goto(mill.project.get_absolute_url())
    page.get_by_role("link", name="Action plan", exact=True).click()
    page.get_by_role("link", name=ACTION).click()
    page.get_by_role("link", name="Edit the plan").click()
    page.get_by_label("Kind of control").select_option(label="Substitute something safer")
    page.get_by_label("Owner", exact=True).select_option(label=mill.seat(mill.raters[0]).name)
    page.get_by_label("Due date").fill(in_days(3).isoformat())
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()


def carry_it_out(phone):
    phone.goto("/inbox/")
    phone.get_by_role("link", name=ACTION).first.tap()
    photo = {"name": "tank.jpg", "mimeType": "image/jpeg", "buffer": factories.photo_bytes()}
    phone.get_by_label("Add a photo").set_input_files(photo)
    phone.get_by_label("Evidence and notes").fill("Earthing measured")
    phone.get_by_role("button", name="Mark as done").tap()
    expect(phone.get_by_text("How large is the risk now?")).to_be_visible()
    expect(phone.get_by_role("img", name="Evidence photo")).to_be_visible()


def rate_again(phone, levels):
    phone.goto("/my-work/")
    phone.get_by_role("link", name="Rate again").tap()
    for factor, level in zip("OSD", levels, strict=True):
        phone.locator(f"[data-question={factor}] label").nth(level - 1).tap()
    phone.get_by_role("button", name="Done").tap()
    expect(phone.get_by_role("heading", name=ACTION)).to_be_visible()


def fill_in_the_record(page):
    page.get_by_role("link", name="Report", exact=True).click()
    page.get_by_role("link", name="Record", exact=True).click()
    page.get_by_role("link", name="Fill in the details").click()
    page.get_by_label("Workplace").fill("Çağrı İplik")
    page.get_by_label("Date of the assessment").fill("2040-03-01")
    page.get_by_label("Hazard class").select_option(label="Hazardous: renew every 4 years")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("March 1, 2044")).to_be_visible()


def approve(phone):
    phone.goto("/my-work/")
    phone.get_by_role("link", name="Read the record").tap()
    phone.once("dialog", lambda question: question.accept())
    phone.get_by_role("button", name="Approve revision 1").tap()
    expect(phone.get_by_text("The record is approved and frozen.")).to_be_visible()
    assert accessibility_violations(phone) == []
