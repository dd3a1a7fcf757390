// The outline's lines: which one is chosen, which are folded, and the chosen one's commands.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const tree = byId("outline");
/** Folded here. Branches that the server left out are `data-unloaded` instead. */
const folded = new Set();

/** @param {Element} line */
export const levelOf = (line) => Number(line.getAttribute("aria-level"));

export const allLines = () => /** @type {HTMLElement[]} */ ([...tree.querySelectorAll(".line")]);
export const shownLines = () => allLines().filter((line) => !line.hidden);
export const chosen = () => /** @type {HTMLElement} */ (tree.querySelector(".line[tabindex='0']"));

/** @param {HTMLElement} line */
export function parentOf(line) {
  const lines = allLines();
  const above = lines.slice(0, lines.indexOf(line)).reverse();
  return above.find((each) => levelOf(each) < levelOf(line));
}

/** @param {HTMLElement} line */
export function lastUnder(line) {
  const lines = allLines();
  let at = lines.indexOf(line);
  while (lines[at + 1] && levelOf(lines[at + 1]) > levelOf(line)) at += 1;
  return lines[at];
}

/** @param {HTMLElement} line */
export function choose(line, { focus = true } = {}) {
  for (let above = parentOf(line); above && line.hidden; above = parentOf(above)) {
    setFolded(above, false);
  }
  const before = chosen();
  before.tabIndex = -1;
  before.removeAttribute("aria-selected");
  line.tabIndex = 0;
  line.setAttribute("aria-selected", "true");
  const menu = /** @type {HTMLTemplateElement | null} */ (byId(`menu-${line.dataset.menu}`));
  byId("commands").replaceChildren(menu?.content.cloneNode(true) ?? "");
  if (!focus) return;
  line.focus({ preventScroll: true });
  line.scrollIntoView({ block: "nearest" });
}

/**
 * @param {HTMLElement} line
 * @param {boolean} isFolded
 */
export function setFolded(line, isFolded) {
  if (isFolded) folded.add(line.id);
  else folded.delete(line.id);
  applyFolds();
}

export function applyFolds() {
  let hiddenBelow = Number.POSITIVE_INFINITY;
  for (const line of allLines()) {
    line.hidden = levelOf(line) > hiddenBelow;
    const isFolded = folded.has(line.id) || "unloaded" in line.dataset;
    if (line.hasAttribute("aria-expanded")) line.setAttribute("aria-expanded", String(!isFolded));
    if (!line.hidden) hiddenBelow = isFolded ? levelOf(line) : Number.POSITIVE_INFINITY;
  }
}
