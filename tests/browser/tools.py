from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1440, "height": 900}

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
ON_COLOUR = ["color-contrast", "link-in-text-block"]  # all that a theme can change

expect.set_options(timeout=20_000)


def accessibility_violations(page):
    """What axe finds on the page as it stands, in the light and in the dark theme."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = []
    for theme, rules in (("light", WCAG_22_AA), ("dark", ON_COLOUR)):
        page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        # Scripts hear of the new theme only with the next frame.
        page.evaluate("new Promise(requestAnimationFrame)")
        options = {"runOnly": rules, "resultTypes": ["violations"]}
        for violation in page.evaluate("async o => (await axe.run(o)).violations", options):
            targets = [node["target"] for node in violation["nodes"][:3]]
            found.append(f"{theme}: {violation['id']} at {targets}")
    page.emulate_media(color_scheme="light")
    return found


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")
