"""Steps from the room's code to a first rating. `screen` is a facilitator's room screen."""

from playwright.sync_api import expect

from tests.browser.rating import expect_saved, tap


def show_code(screen):
    """The address that the QR code holds."""
    screen.get_by_role("button", name="Show the code").click()
    return screen.locator(".room-address").inner_text()


def join_and_rate(phone, screen, address, name, levels):
    """Join under a free name while a round is open, and rate. Returns the taps on the phone."""
    taps = []
    phone.expose_function("countTap", lambda: taps.append(1))
    phone.add_init_script("addEventListener('pointerdown', () => countTap(), true)")
    phone.goto(address)
    phone.get_by_role("button", name=name).click()
    screen.get_by_role("button", name="Admit", exact=True).click()
    expect(phone.locator("#card")).to_be_visible()
    tap(phone, *levels)
    expect_saved(phone)
    return len(taps)
