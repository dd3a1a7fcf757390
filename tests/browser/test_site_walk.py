"""The card and the worksheet's photos with no signal, on real IndexedDB and a real worker."""

from django.urls import reverse
from playwright.sync_api import expect

from apps.library.models import Hazard
from apps.projects.models import FailureModePhoto, Project, Rating
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.factories import photo_bytes

PHOTO = {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo_bytes()}
COPIES_LEFT = """async () => {
  for (let tries = 0; tries < 200 && (await caches.keys()).length; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return caches.keys();
}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def save(page, waiting):
    press(page, "Save and next")
    expect(page.locator("#walk-state")).to_have_text(f"Waiting on this device: {waiting}")
    expect(page.locator("#walk-name")).to_have_value("")


def reopen(page):
    again, url = page.context.new_page(), page.url
    page.close()
    again.goto(url)
    return again


def test_a_walk_with_no_signal(team, page_of):
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    Hazard.objects.create(name="Xylene vapour", effect="Dizziness")
    page = page_of(team.facilitator, phone=True, reduced_motion="reduce")
    page.goto(reverse("site_walk:card", args=[team.project.pk]))
    page.get_by_label("Department").fill("Paint booth")
    page.locator("#walk-name").fill("xylene")
    page.get_by_role("option", name="Xylene vapour").tap()
    expect(page.locator("#walk-card :checked")).to_have_count(0)
    expect(page.locator("[data-opens-offline]")).to_be_visible()

    page.context.set_offline(True)
    page.locator("#photo-file").set_input_files(PHOTO)
    page.locator("[name=O][value='3']").tap()
    press(page, "Save and next")
    expect(page.locator("#card-problem")).to_contain_text("every question")
    page.locator("[name=S][value='9']").tap()
    page.locator("[name=D][value='2']").tap()
    page.get_by_label("What will be done?").fill("Fit an extractor")
    save(page, waiting=1)
    page.locator("#walk-name").fill("Open pit")
    page.locator("#photo-file").set_input_files(PHOTO | {"buffer": b"not a picture"})
    save(page, waiting=2)
    page.locator("#walk-name").fill("Half writ")

    Project.objects.update(name="Renamed out of reach")
    page = reopen(page)
    expect(page.locator(".back-link")).to_have_text("Press shop")
    expect(page.locator("#walk-state")).to_have_text("Waiting on this device: 2")
    expect(page.locator("#walk-name")).to_have_value("Half writ")
    page.locator("#walk-name").fill("")
    page.context.set_offline(False)
    expect(page.locator("#attention")).to_contain_text("This is not a JPEG")
    assert accessibility_violations(page) == []
    assert not scrolls_sideways(page)
    press(page, "Edit")
    press(page, "Remove the photo")
    press(page, "Save and next")
    expect(page.locator("#walk-state")).to_have_text("Saved: Open pit")
    rows = team.project.failure_modes.filter(item="Paint booth")
    assert list(rows.values_list("name", "effect", "actions__text")) == [
        ("Xylene vapour", "Dizziness", "Fit an extractor"),
        ("Open pit", "", None),
    ]
    assert Rating.objects.get().severity == 9
    assert FailureModePhoto.objects.get().failure_mode == rows[0]

    assert len(page.evaluate("caches.keys()")) == 1
    page.goto("/")
    page.locator(".topbar summary").click()
    press(page, "Sign out")
    page.wait_for_url("**/login/**")
    assert page.evaluate(COPIES_LEFT) == []


def test_a_worksheet_photo_outlasts_the_signal_and_the_tab(team, page_of):
    page = page_of(team.facilitator, phone=True)
    page.goto(reverse("projects:worksheet", args=[team.project.pk]))
    press(page, "Add a hazard")
    page.context.set_offline(True)
    page.locator("#detail-name").fill("Open pit")
    with page.expect_file_chooser() as chooser:
        press(page, "Take or choose a photo")
    chooser.value.set_files(PHOTO)
    expect(page.locator("#news")).to_contain_text("The photo waits on this device")

    later = page.context.new_page()
    page.close()
    later.context.set_offline(False)
    with later.expect_response("**/photos/"):
        later.goto("/")
    assert FailureModePhoto.objects.get().failure_mode.name == "Open pit"
