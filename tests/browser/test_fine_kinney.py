"""A Fine-Kinney team goes from an empty project to the approved PDF."""

import re

from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.models import Project
from apps.projects.services.projects import update_project
from tests import factories
from tests.browser.rating import expect_saved
from tests.browser.test_session import expect_text, follow, press
from tests.browser.tools import scrolls_sideways
from tests.reports.reading import text_of

HAZARD, ACTION = "Die area open while the pedal is live", "Fit a light curtain"


def answer(page, *descriptions):
    for description in descriptions:
        page.locator("label.choice", has_text=description).click()


def test_from_an_empty_project_to_the_approved_report(page_of):
    lead, worker = factories.make_user(), factories.make_user()
    desk, phone = page_of(lead), page_of(worker, phone=True, reduced_motion="reduce")
    desk.goto("/")
    follow(desk, "New project")
    desk.get_by_label("Name", exact=True).fill("Press shop")
    desk.locator("[name=risk_model][value=fine_kinney]").check()
    press(desk, "Create the project")
    press(desk, "Add a hazard")
    desk.keyboard.type(f"{HAZARD}\n")
    expect_text(desk, "All changes saved.")

    # Other tests click through the team's pages and the record's details.
    project = Project.objects.get()
    project.members.update(approver=True, name="Safety officer")
    factories.make_member(project, worker, name="Operator")
    update_project(lead, project.pk, workplace="Çelik Pres")

    desk.goto(reverse("rating:room", args=[project.pk]))
    press(desk, "Start rating")
    phone.goto(reverse("rating:rate", args=[project.pk]))
    answer(phone, "Quite possible", "All the time", "Someone could die")
    expect_saved(phone)
    assert not scrolls_sideways(phone)
    own = page_of(lead, phone=True, reduced_motion="reduce")
    own.goto(phone.url)
    expect(own.locator("#card input:checked")).to_have_count(0)
    answer(own, "Unusual, but possible", "All the time", "Someone could die")
    expect_saved(own)
    expect_text(desk, "Everyone has finished")
    press(desk, "Reveal the ratings")

    follow(desk, "Discussion")
    desk.get_by_role("link", name=re.compile("^All")).click()
    follow(desk, "Discuss")
    follow(desk, "Add an action")
    desk.get_by_label("What will be done?").fill(ACTION)
    press(desk, "Add the action")
    follow(desk, "Action plan")
    follow(desk, ACTION)
    press(desk, "Mark as done")
    expect_text(desk, "How large is the risk now?")
    for page in (own, phone):
        page.goto("/my-work/")
        follow(page, "Rate again")
        answer(page, "Practically impossible", "All the time", "Someone could die")
        press(page, "Done")
        expect(page.get_by_role("heading", name=ACTION)).to_be_visible()

    follow(desk, "Report")
    follow(desk, "Record")
    desk.once("dialog", lambda question: question.accept())
    press(desk, "Approve revision 1")
    follow(desk, "Print the report")
    with desk.expect_download() as download:
        press(desk, "Download PDF")
    text = text_of(download.value.path().read_bytes())
    assert "6 × 10 × 15 = 900 Very high Act now 0.2 × 10 × 15 = 30 Low" in text
    for expected in ("Fine-Kinney", "Çelik Pres", "Revision 1, approved", HAZARD, ACTION):
        assert expected in text
    assert "Draft" not in text
    assert "RPN" not in text
