// What the outline asks of the server. Every reply is a whole page, of which it takes its part.

import { request } from "../js/http.js";
import * as editor from "./editor.js";
import { applyFolds, byId, choose, chosen, lastUnder, levelOf, setFolded, tree } from "./lines.js";

const MOST_OPENED = 50;
const asked = new URLSearchParams(location.search);
/** Branches of a large outline that were unfolded, which every reply must hold again. */
const opened = new Set([asked.get("open")?.split("."), asked.get("at")].flat().filter(Boolean));
let isBusy = false;
/** @type {string | null} What is typed while a form is on its way. */
let typedAhead = null;

/**
 * Whether this key was kept for the form that is opening.
 * @param {string} key
 */
export function typeAhead(key) {
  if (typedAhead === null || key.length > 1) return false;
  typedAhead += key;
  return true;
}

/** @param {string} key */
function keepOpen(key) {
  opened.delete(key);
  opened.add(key);
}

/** @param {string} address */
function withOpened(address) {
  const url = new URL(address, location.href);
  if (opened.size) url.searchParams.set("open", [...opened].slice(-MOST_OPENED).join("."));
  return url.href;
}

/**
 * One request at a time. A failure is shown, and leaves everything as it is.
 * @param {string} address
 * @param {URLSearchParams | undefined} body
 * @param {(page: Document) => void} use
 */
async function ask(address, body, use) {
  if (isBusy) return;
  isBusy = true;
  tree.setAttribute("aria-busy", "true");
  // The server reads a refused form again, so nothing typed meanwhile could be kept.
  const fields = [...tree.querySelectorAll("textarea"), ...tree.querySelectorAll("input")];
  for (const field of fields) field.readOnly = true;
  try {
    const options = /** @type {object} */ ({ method: body ? "POST" : "GET", body });
    use(new DOMParser().parseFromString(await request(address, options), "text/html"));
  } catch (error) {
    const notice = document.createElement("p");
    notice.className = "notice danger";
    notice.setAttribute("role", "alert");
    notice.textContent = /** @type {Error} */ (error).message;
    if (editor.isOpen()) editor.warn(notice);
    else byId("outcome").replaceChildren(notice);
  } finally {
    for (const field of fields) field.readOnly = false;
    tree.removeAttribute("aria-busy");
    isBusy = false;
    typedAhead = null;
  }
}

/** @param {Document} page */
function draw(page) {
  const fresh = /** @type {HTMLElement} */ (page.getElementById("outline"));
  const before = chosen().id;
  tree.replaceChildren(...fresh.children);
  if (fresh.dataset.at) keepOpen(fresh.dataset.at);
  tree.dataset.token = fresh.dataset.token;
  applyFolds();
  const wanted = [fresh.dataset.at, before].map((id) => id && document.getElementById(id));
  choose(wanted.find(Boolean) || chosen());
  editor.putBack();
  history.replaceState(null, "", withOpened(`?at=${chosen().id}`));
}

/** @param {Document} page */
function showOutcome(page) {
  if (page.getElementById("node-form")) return editor.fill(page);
  if (!page.getElementById("deleted")) throw new Error(document.body.dataset.failedText);
  editor.close();
  // The last element has gone. The empty page lists it, to be restored.
  if (!page.getElementById("outline")) return location.assign(location.pathname);
  const notices = [...page.querySelectorAll(".messages .notice, #undo")];
  const said = notices.map((notice) => notice.textContent).join(" ");
  byId("announcer").textContent = said || (tree.dataset.saved ?? "");
  byId("outcome").replaceChildren(...notices);
  byId("deleted").replaceWith(/** @type {HTMLElement} */ (page.getElementById("deleted")));
  draw(page);
}

/**
 * The same form sent again has the same address and body, so the server does it only once.
 * @param {HTMLFormElement} form
 */
export function send(form) {
  const body = new URLSearchParams(/** @type {any} */ (new FormData(form)));
  const address = form.getAttribute("action") ?? "";
  return ask(form.id === "undo" ? withOpened(address) : address, body, showOutcome);
}

/** @param {HTMLElement} button one of the chosen line's commands */
export function run(button) {
  if (isBusy || !editor.discard()) return;
  const line = chosen();
  const { address = "", way, names = "" } = button.dataset;
  const url = address
    .replace("{id}", line.id.split("-")[1])
    .replace("{parent}", line.dataset.parent ?? "");
  if (way === "page") return location.assign(url);
  if (way === "post") {
    const body = new URLSearchParams({ csrfmiddlewaretoken: tree.dataset.token ?? "" });
    return ask(withOpened(url), body, showOutcome);
  }
  typedAhead = "";
  return ask(withOpened(url), undefined, (page) => {
    if (!page.getElementById("node-form")) throw new Error(document.body.dataset.failedText);
    const after = names === "sibling" ? lastUnder(line) : line;
    editor.show(page, after, levelOf(line) + Number(/child|function/.test(names)));
    const field = document.activeElement;
    if (typedAhead && field instanceof HTMLTextAreaElement) {
      field.value += typedAhead;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
}

/** @param {HTMLElement} line */
export function toggle(line) {
  if (!("unloaded" in line.dataset)) {
    return setFolded(line, line.getAttribute("aria-expanded") === "true");
  }
  setFolded(line, false);
  keepOpen(line.id);
  return ask(withOpened(location.pathname), undefined, (page) => {
    if (page.getElementById("outline")) draw(page);
    else location.reload();
  });
}
