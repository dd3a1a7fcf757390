"""A whole session with no pointer: every control is reached by Tab."""

from playwright.sync_api import expect

from apps.actions.models import ActionRating, AfterRating
from apps.projects.models import Comment, Rating
from tests import factories
from tests.browser.rating import expect_saved

MOST_TABS = 80


def reach(page, target):
    expect(target).to_be_visible()
    page.wait_for_load_state()
    handle = target.element_handle()
    for _ in range(MOST_TABS):
        if handle.evaluate("target => target.contains(document.activeElement)"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def use(page, name, role="button"):
    reach(page, page.get_by_role(role, name=name, exact=True).first)
    page.keyboard.press("Enter")


def go(page, name, role="link"):
    with page.expect_navigation():
        use(page, name, role)


def fill(page, label, text):
    reach(page, page.get_by_label(label, exact=True))
    page.keyboard.type(text)


def choose(page, *levels):
    """Space picks a question's first level, and each arrow the next."""
    for index, level in enumerate(levels):
        reach(page, page.locator("#card fieldset").nth(index))
        for key in ["Space", *["ArrowDown"] * (level - 1)]:
            page.keyboard.press(key)


def levels_of(ratings):
    return list(ratings.values_list("occurrence", "severity", "detection"))


def test_a_session_by_keyboard_alone(page_of):
    facilitator, member = page_of(factories.make_user()), page_of()
    facilitator.goto("/")
    go(facilitator, "New project")
    fill(facilitator, "Name", "Press shop\n")
    use(facilitator, "Add a hazard")
    facilitator.keyboard.type("Hand under the ram\nNoise\n")
    expect(facilitator.get_by_text("All changes saved.")).to_be_visible()
    facilitator.keyboard.press("Escape")
    go(facilitator, "Add a team")
    with facilitator.expect_navigation():
        fill(facilitator, "Name", "Operator\n")
    go(facilitator, "Invite by link or QR code")
    go(facilitator, "Make the links", "button")
    member.goto(facilitator.get_by_label("Link for Operator").input_value())
    go(member, "Join the team", "button")
    go(facilitator, "Rate")
    go(facilitator, "Open the room screen")
    go(facilitator, "Start rating", "button")

    go(member, "Rate")
    choose(member, 2, 9, 3)
    fill(member, "Note (optional)", "At night")
    use(member, "Next")
    expect(member.get_by_role("heading", name="Noise")).to_be_focused()
    choose(member, 4, 1, 2)
    expect_saved(member)

    go(facilitator, "My own ratings")
    go(facilitator, "Keyboard grid")
    facilitator.keyboard.type("1\n105")  # a 1 waits for Enter, since it may become 10
    facilitator.keyboard.type("15")
    expect(facilitator.locator("#grid-error")).to_contain_text("not a level")
    facilitator.keyboard.type("432")
    facilitator.keyboard.press("ArrowUp")
    facilitator.keyboard.type("8")
    expect_saved(facilitator)
    assert levels_of(Rating.objects.order_by("member", "failure_mode")) == [
        (1, 10, 8),
        (4, 3, 2),
        (2, 9, 3),
        (4, 1, 2),
    ]
    go(facilitator, "Room screen")
    go(facilitator, "Reveal the ratings", "button")

    go(facilitator, "Discuss")
    fill(facilitator, "Your comment", "Needs a guard")
    go(facilitator, "Add the comment", "button")
    assert Comment.objects.get().text == "Needs a guard"
    go(facilitator, "Add an action")
    fill(facilitator, "What will be done?", "Fit a light curtain")
    go(facilitator, "Add the action", "button")
    action_page = facilitator.url
    go(facilitator, "Discussion")
    go(facilitator, "Rate the actions")
    go(facilitator, "Open the round", "button")
    expect(member.get_by_role("heading", name="Fit a light curtain")).to_be_visible()
    choose(member, 3, 2, 1, 1, 5)
    expect_saved(member)
    assert list(ActionRating.objects.get().scores.values()).count(0) == 2
    go(facilitator, "Reveal the ratings", "button")
    go(facilitator, "Reveal anyway", "button")
    expect(facilitator.locator("#order tbody tr").first).to_contain_text("Hand under the ram")

    facilitator.goto(action_page)
    go(facilitator, "Mark as done", "button")
    go(facilitator, "Rate again")
    choose(facilitator, 1, 3, 2)
    go(facilitator, "Done", "button")
    assert levels_of(AfterRating.objects) == [(1, 3, 2)]
