// The one form that is open in the outline. It stays, with what was typed, until it is saved.

import { chosen, tree } from "./lines.js";

/** @type {{row: HTMLElement, after: string, isDirty: boolean} | null} */
let open = null;

export const isOpen = () => open !== null;

/**
 * @param {Document} page the form's own page
 * @param {HTMLElement} after
 * @param {number} level
 */
export function show(page, after, level) {
  const row = document.createElement("div");
  row.className = "editor";
  row.setAttribute("role", "row");
  row.setAttribute("aria-level", String(level));
  row.appendChild(document.createElement("div")).setAttribute("role", "gridcell");
  const opened = { row, after: after.id, isDirty: false };
  row.addEventListener("input", ({ target }) => {
    // Choosing where to move something types nothing.
    opened.isDirty ||= !(target instanceof HTMLSelectElement && target.name === "parent");
  });
  open = opened;
  after.after(row);
  fill(page);
}

/** @param {Document} page */
export function fill(page) {
  const form = page.getElementById("node-form");
  if (!open || !form) return;
  const title = document.createElement("h2");
  title.textContent = form.getAttribute("aria-label");
  form.prepend(title);
  open.row.firstElementChild?.replaceChildren(form);
  const first = /** @type {HTMLElement} */ (
    form.querySelector("[aria-invalid='true']") ??
      form.querySelector("textarea, select, input:not([type='hidden']), button")
  );
  open.row.scrollIntoView({ block: "nearest" });
  first.focus();
  if (first instanceof HTMLTextAreaElement) first.selectionStart = first.value.length;
}

/** After the lines were drawn again. */
export function putBack() {
  if (open) (document.getElementById(open.after) ?? chosen()).after(open.row);
}

/** @param {HTMLElement} notice */
export function warn(notice) {
  open?.row.querySelector("[data-problem]")?.remove();
  notice.dataset.problem = "";
  open?.row.querySelector(".form-actions")?.before(notice);
  notice.scrollIntoView({ block: "nearest" });
}

export function close() {
  open?.row.remove();
  open = null;
}

/** False if the person would rather keep what they typed. */
export function discard() {
  if (open?.isDirty && !window.confirm(tree.dataset.discard)) return false;
  close();
  return true;
}

window.addEventListener("beforeunload", (event) => {
  if (open?.isDirty) event.preventDefault();
});
