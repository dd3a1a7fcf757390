from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.walks.depth import IS_FULL

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1440, "height": 900}

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
ON_COLOUR = ["color-contrast", "link-in-text-block"]  # all that a theme can change
COLOUR_RULES = {"runOnly": ON_COLOUR}
OTHER_RULES = {"runOnly": WCAG_22_AA, "rules": {rule: {"enabled": False} for rule in ON_COLOUR}}

# What those rules judge of each visible text, as the browser computed it: its colour and size,
# every layer behind it, and for a link its underline and the text around it.
# Gives the looks that are not among those seen, and some elements of each.
NEW_LOOKS = """(seen) => {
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
  const counts = new Map();
  const isAmongTheFirst = (element) => {
    const its = look(element);
    if (seen.includes(its)) return false;
    counts.set(its, (counts.get(its) ?? 0) + 1);
    return counts.get(its) <= 10;  // several, since axe gives no verdict on a covered text
  };
  const texts = [...document.body.querySelectorAll("*")].filter(isJudged).filter(isAmongTheFirst);
  return { elements: texts.map((text) => text.closest("a") ?? text), looks: [...counts.keys()] };
}"""

AXE = f"""async ({{ colourRules, otherRules, seen }}) => {{
  await new Promise(requestAnimationFrame);  // scripts hear of a new theme only with the next frame
  const run = async (within, options) =>
    (await axe.run(within, {{ ...options, resultTypes: ["violations"] }})).violations;
  const everything = {{ elements: [document.documentElement], looks: [] }};
  const {{ elements, looks }} = seen ? ({NEW_LOOKS})(seen) : everything;
  const violations = [
    ...(elements.length ? await run({{ include: elements }}, colourRules) : []),
    ...(otherRules ? await run(document, otherRules) : []),
  ];
  return {{ violations, looks }};
}}"""

expect.set_options(timeout=20_000)


def accessibility_violations(page, seen_looks=None):
    """What axe finds on the page as it stands, in the light and in the dark theme.

    The colour rules cost the most, so only a full walk repeats them for every text of one look.
    One set, passed as `seen_looks`, carries the looks that were judged from page to page.
    """
    seen_looks = set() if seen_looks is None else seen_looks
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = []
    for theme, other_rules in (("dark", None), ("light", OTHER_RULES)):
        page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        seen = None if IS_FULL else list(seen_looks)
        asked = {"colourRules": COLOUR_RULES, "otherRules": other_rules, "seen": seen}
        outcome = page.evaluate(AXE, asked)
        seen_looks.update(outcome["looks"])
        for violation in outcome["violations"]:
            targets = [node["target"] for node in violation["nodes"][:3]]
            found.append(f"{theme}: {violation['id']} at {targets}")
    return found


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")
