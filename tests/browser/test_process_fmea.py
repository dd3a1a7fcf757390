"""A process FMEA goes from a spreadsheet, through blind rating, to the papers for a customer."""

import re

import pytest
from playwright.sync_api import expect

from apps.projects.models import Project
from apps.projects.services.members import add_member, update_member
from apps.rating.services.saving import save_ratings
from apps.rating.services.stages import start_rating
from tests.browser.rating import expect_saved
from tests.factories import make_user
from tests.process_sheet import process_sheet
from tests.reports.reading import text_of

pytestmark = pytest.mark.once

# By cause: each of the three members' levels. A second cause takes the first one's severity.
ANSWERS = {
    "Stop is worn": {"S": (7, 7, 8), "O": (4, 5, 4), "D": (3, 3, 3)},
    "Seal laid in askew": {"O": (5, 6, 6), "D": (7, 7, 7)},
    "Burr in the bore": {"S": (8, 8, 8), "O": (3, 3, 3), "D": (2, 2, 2)},
    "Driver drifts": {"S": (10, 10, 9), "O": (3, 3, 3), "D": (6, 5, 6)},
    "Oil mist on the threads": {"O": (2, 2, 2), "D": (7, 8, 9)},
}
TAPPED = 2  # of the cards; the others' answers go through the service
# Worked out by hand: the means, rounded, and looked up in the action priority table.
CHAINS = [
    "7 (7.33) Seal sits too high Stop is worn Stop changed monthly 4 (4.33) Stroke is logged 3 "
    "Medium",
    "Seal laid in askew Guide ring 6 (5.67) Looked at 7 High",
    "8 Seal is cut Burr in the bore Supplier deburrs 3 Leak test 2 Low",
    "10 (9.67) Bolts are loose Driver drifts Calibrated weekly 3 Torque audit 6 (5.67) Medium",
    "Oil mist on the threads Extraction hood 2 Angle check 8 High",
]


def printed(page, document):
    card = page.get_by_role("region", name=document)
    with page.expect_download() as download:
        card.get_by_role("button", name="Download PDF").click()
    return text_of(download.value.path().read_bytes())


def rate(page, user, project, seat):
    answers = [
        {factor: levels[seat] for factor, levels in given.items()} for given in ANSWERS.values()
    ]
    page.goto(f"/projects/{project.pk}/rate/")
    for cause, answer in list(zip(ANSWERS, answers, strict=True))[:TAPPED]:
        expect(page.locator("#card")).to_contain_text(cause)
        for factor, level in answer.items():
            page.locator(f'[data-question={factor}] label:has([value="{level}"])').click()
        page.locator("#next").click()
    expect_saved(page)
    ids = [project.failure_modes.get(cause=cause).pk for cause in ANSWERS]
    save_ratings(user, project.pk, dict(zip(ids[TAPPED:], answers[TAPPED:], strict=True)))


def test_from_a_sheet_to_the_form_and_the_control_plan(page_of):
    engineer = make_user()
    page = page_of(engineer)
    page.goto("/import/")
    sheet = {"name": "Pump.xlsx", "mimeType": "application/octet-stream", "buffer": process_sheet()}
    page.locator("input[type=file]").set_input_files(sheet)
    page.get_by_role("button", name="Rank by action priority").click()
    expect(page.locator("main")).to_contain_text("Risk model: Action priority")
    page.get_by_label("Leave the ratings out").check()
    page.get_by_role("button", name="Update the preview").last.click()
    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/projects/**")

    project, raters = Project.objects.get(), [make_user() for _ in range(3)]
    update_member(engineer, project.pk, project.members.get().pk, rates=False)
    for user in raters:
        add_member(engineer, project.pk, username=user.username)
    start_rating(engineer, project.pk)
    for seat, user in enumerate(raters):
        rate(page_of(user, phone=True), user, project, seat)

    reports = f"/projects/{project.pk}/reports/"
    assert page.request.get(f"{reports}now/?kind=pdf&document=seven_step").status == 409
    page.goto(f"/projects/{project.pk}/rate/reveal/")
    page.get_by_role("button", name="Reveal").click()
    expect(page).not_to_have_url(re.compile("/rate/"))

    page.goto(reports)
    form = printed(page, "Seven-step form")
    assert [chain for chain in CHAINS if chain not in form] == []
    assert sorted(CHAINS, key=form.index) == CHAINS
    assert "High 2 2 Medium 2 2 Low 1 1" in form
    assert "Customer A boiler maker" in form
    assert "Add a centring cone" in form

    plan = printed(page, "Control plan")
    assert "SC 4.0 ±0.2 mm Depth gauge 5 Each hour Chart Stop and sort" in plan
    assert "CC 9 ±1 Nm Torque wrench 3 Each shift Check sheet Tighten again" in plan
    assert "no line" not in plan
