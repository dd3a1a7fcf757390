// Keeps an open page up to date without disturbing its reader.

import { request } from "./http.js";

const WATCH_MS = 1500;

/**
 * @typedef {object} Status
 * @property {string} phase The stage, or "round-N" while a round is open.
 * @property {string} heard Changes with every edit of the project.
 * @property {number} sheet Changes with the worksheet, the team and the settings.
 * @property {number | null} discussed The failure mode that the room is discussing.
 */

/**
 * Run `ask` again and again while the page is on view, one run at a time.
 * @param {() => Promise<unknown>} ask
 * @param {number} milliseconds
 */
export function poll(ask, milliseconds) {
  setTimeout(async () => {
    try {
      if (!document.hidden) await ask();
    } catch (error) {
      // After a failed request, the next run tries again.
      if (!(error instanceof Object && "status" in error)) throw error;
    } finally {
      poll(ask, milliseconds);
    }
  }, milliseconds);
}

/**
 * Call `onChange` after each change to the project, and again if it fails or returns false.
 * @param {string} statusUrl
 * @param {(status: Status) => unknown} onChange
 * @param {string} [heard] As of the drawing of the page.
 */
export function watch(statusUrl, onChange, heard = "") {
  poll(async () => {
    const status = await request(statusUrl, { method: "GET" });
    // A captive portal answers 200 too.
    if (!status?.phase || status.heard === heard) return;
    if ((await onChange(status)) !== false) heard = status.heard;
  }, WATCH_MS);
}

/**
 * Bring each `[data-live]` element in line with the one of its id on `page`. What is unchanged
 * stays in place, with its focus. Fields that people type in belong outside those elements.
 * @param {Document} page
 */
export function redraw(page) {
  const focused = document.activeElement;
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (fresh) patch(region, fresh);
  }
  if (focused instanceof HTMLElement && focused !== document.activeElement) {
    const stillThere = focused.isConnected ? focused : document.getElementById("main");
    stillThere?.focus({ preventScroll: true });
  }
}

/** @param {Node} node */
const kindOf = (node) => `${node.nodeName}#${node instanceof Element ? node.id : ""}`;

/**
 * @param {Node} shown
 * @param {Node} fresh
 */
function patch(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  if (shown instanceof Element && fresh instanceof Element) {
    patchAttributes(shown, fresh);
    patchChildren(shown, fresh);
  } else {
    shown.nodeValue = fresh.nodeValue;
  }
}

/**
 * @param {Element} shown
 * @param {Element} fresh
 */
function patchAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === shown.getAttribute(name)) continue;
    if (value === null) shown.removeAttribute(name);
    else shown.setAttribute(name, value);
  }
}

/**
 * @param {Element} shown
 * @param {Element} fresh
 */
function patchChildren(shown, fresh) {
  const unmatched = [...shown.childNodes];
  const children = [...fresh.childNodes].map((child) => {
    const index = unmatched.findIndex((each) => kindOf(each) === kindOf(child));
    if (index < 0) return child;
    const [match] = unmatched.splice(index, 1);
    patch(match, child);
    return match;
  });
  for (const gone of unmatched) gone.remove();
  children.forEach((child, index) => {
    const present = shown.childNodes[index] ?? null;
    if (present !== child) shown.insertBefore(child, present);
  });
}
