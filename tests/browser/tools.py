from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1440, "height": 900}

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
ON_COLOUR = ["color-contrast", "link-in-text-block"]  # all that a theme can change

# What those rules judge of each visible text, as the browser computed it: its colour and size,
# every layer behind it, and for a link its underline and the text around it.
LOOKS = """() => {
  const behind = (element) => {
    if (!element) return "";
    const { backgroundColor, backgroundImage, opacity } = getComputedStyle(element);
    const layer = `${backgroundColor} ${backgroundImage} ${opacity};`;
    return (layer === "rgba(0, 0, 0, 0) none 1;" ? "" : layer) + behind(element.parentElement);
  };
  const hasText = (element) => element.matches("input, select, textarea") ||
    [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  const asLink = (link) => link && [
    getComputedStyle(link).display, getComputedStyle(link).textDecorationLine,
    getComputedStyle(link.parentElement).color, hasText(link.parentElement),
  ];
  const look = (element) => {
    const { color, fontSize, fontWeight } = getComputedStyle(element);
    const isLarge = parseFloat(fontSize) >= (fontWeight >= 700 ? 18.67 : 24);
    return [color, isLarge, behind(element), asLink(element.closest("a"))].join();
  };
  const isJudged = (element) => hasText(element) && element.checkVisibility() &&
    !element.closest(".visually-hidden, .skip-link, :disabled, [aria-disabled=true], svg");
  return [...new Set([...document.body.querySelectorAll("*")].filter(isJudged).map(look))];
}"""

expect.set_options(timeout=20_000)


def accessibility_violations(page, seen_looks=None):
    """What axe finds on the page as it stands, in the light and in the dark theme.

    A walk passes one set as `seen_looks`. The colour rules, which cost the most, then run only on a
    page that shows text in a way that no earlier page did.
    """
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = []
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        # Scripts hear of the new theme only with the next frame.
        page.evaluate("new Promise(requestAnimationFrame)")
        is_new = seen_looks is None or _adds_a_look(page, seen_looks)
        if theme == "dark" and not is_new:
            continue
        options = {
            "runOnly": WCAG_22_AA if theme == "light" else ON_COLOUR,
            "rules": {rule: {"enabled": is_new} for rule in ON_COLOUR},
            "resultTypes": ["violations"],
        }
        for violation in page.evaluate("async o => (await axe.run(o)).violations", options):
            targets = [node["target"] for node in violation["nodes"][:3]]
            found.append(f"{theme}: {violation['id']} at {targets}")
    return found


def _adds_a_look(page, seen):
    looks = set(page.evaluate(LOOKS)) - seen
    seen |= looks
    return bool(looks)


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")
