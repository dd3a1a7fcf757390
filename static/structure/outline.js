// The outline's keys and taps. Each key presses one of the chosen line's buttons.

import { run, send, toggle, typeAhead } from "./actions.js";
import * as editor from "./editor.js";
import { byId, choose, chosen, parentOf, shownLines, tree } from "./lines.js";

/** @type {Record<string, string[]>} The first of these commands that the line has. */
const COMMANDS = {
  enter: ["edit", "child"],
  f2: ["edit"],
  a: ["sibling"],
  c: ["child"],
  f: ["function"],
  m: ["move"],
  n: ["net"],
  delete: ["delete"],
  backspace: ["delete"],
  "alt+arrowup": ["up"],
  "alt+arrowdown": ["down"],
};

/** @param {number} by */
function step(by) {
  const lines = shownLines();
  choose(lines[Math.max(0, Math.min(lines.length - 1, lines.indexOf(chosen()) + by))]);
}

/** @type {Record<string, (line: HTMLElement) => unknown>} */
const MOVES = {
  arrowdown: () => step(1),
  arrowup: () => step(-1),
  pagedown: () => step(10),
  pageup: () => step(-10),
  home: () => step(Number.NEGATIVE_INFINITY),
  end: () => step(Number.POSITIVE_INFINITY),
  arrowright: (line) => {
    if (line.getAttribute("aria-expanded") === "false") toggle(line);
    else if (line.hasAttribute("aria-expanded")) step(1);
  },
  arrowleft: (line) =>
    line.getAttribute("aria-expanded") === "true" ? toggle(line) : choose(parentOf(line) ?? line),
  "ctrl+z": () => /** @type {HTMLFormElement | null} */ (byId("undo"))?.requestSubmit(),
};

/** @param {KeyboardEvent} event */
function onLineKey(event) {
  const held = `${event.ctrlKey || event.metaKey ? "ctrl+" : ""}${event.altKey ? "alt+" : ""}`;
  if (!held && typeAhead(event.key)) return event.preventDefault();
  const key = held + event.key.toLowerCase();
  const button = COMMANDS[key]
    ?.map((name) => byId("commands").querySelector(`[data-names~="${name}"]`))
    .find(Boolean);
  if (!button && !(key in MOVES)) return;
  event.preventDefault();
  if (button instanceof HTMLElement) run(button);
  else MOVES[key](chosen());
}

/**
 * @param {KeyboardEvent} event
 * @param {HTMLElement} target
 */
function onFormKey(event, target) {
  if (event.isComposing) return;
  if (event.key === "Escape") cancel();
  // A phone's keyboard has no Shift+Enter.
  const wantsLine = "lines" in target.dataset && matchMedia("(pointer: coarse)").matches;
  if (event.key !== "Enter" || event.shiftKey || wantsLine) return;
  if (target.matches("textarea, select")) {
    event.preventDefault();
    target.closest("form")?.requestSubmit();
  }
}

function cancel() {
  if (editor.discard()) choose(chosen());
}

tree.addEventListener("keydown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (target.matches(".line")) onLineKey(event);
  else onFormKey(event, target);
});

tree.addEventListener("click", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const line = target.closest(".line");
  if (target.matches("[data-cancel]")) {
    event.preventDefault();
    cancel();
  } else if (line instanceof HTMLElement) {
    // The commands are out of sight while a form is open.
    if (!target.matches(".fold") && !editor.discard()) return;
    choose(line);
    const edit = byId("commands").querySelector("[data-names~='edit']");
    if (target.matches("[aria-expanded] > .fold")) toggle(line);
    else if (event.detail === 2 && edit instanceof HTMLElement) run(edit);
  }
});

byId("commands").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLButtonElement) run(target);
});

tree.parentElement?.addEventListener("submit", (event) => {
  event.preventDefault();
  send(/** @type {HTMLFormElement} */ (event.target));
});

const wanted = tree.querySelector(`.line#${CSS.escape(tree.dataset.at || "none")}`);
choose(wanted instanceof HTMLElement ? wanted : chosen(), { focus: wanted !== null });
