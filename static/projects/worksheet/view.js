// Draws the rows into the table, touching only what has changed.

import { config, fields, keepBlankRow, rows, texts } from "./state.js";

export const body = document.querySelector("#sheet tbody");
/** On a phone the rows are cards, which open in the dialog. */
export const compact = matchMedia("screen and (max-width: 40rem)");

const template = document.getElementById("row-template").content.firstElementChild;
const elements = new WeakMap();
const looks = new WeakMap();

export const cellAt = (row, column) => elements.get(row)?.cells[column];
export const rowOf = (element) => rows[element.closest("tr").sectionRowIndex];
export const proposedBy = (row) =>
  row.proposer && texts.proposer.replace("{name}", () => row.proposer);

export function fitHeight(textarea) {
  textarea.style.height = "auto";
  textarea.style.height = `${textarea.scrollHeight + 2}px`;
}

export function render() {
  keepBlankRow();
  const focused = document.activeElement;
  const wanted = rows.map(draw);
  const kept = new Set(wanted);
  for (const element of [...body.rows]) if (!kept.has(element)) element.remove();
  let next = body.firstElementChild;
  for (const element of wanted) {
    if (element === next) next = next.nextElementSibling;
    else body.insertBefore(element, next);
  }
  if (focused !== document.activeElement && body.contains(focused)) focused.focus();
}

function draw(row) {
  if (!elements.has(row)) elements.set(row, template.cloneNode(true));
  const element = elements.get(row);
  const look = JSON.stringify([row, compact.matches]);
  if (looks.get(row) !== look) {
    looks.set(row, look);
    fields.forEach((field, column) => drawCell(element.cells[column], row, field));
    drawTools(element.cells[fields.length], row);
  }
  return element;
}

function drawCell(cell, row, field) {
  const text = cell.firstElementChild;
  if (text.textContent !== row.get(field)) text.textContent = row.get(field);
  if (field === "name") text.dataset.placeholder = texts.placeholder;
  cell.classList.toggle("unsaved", field in row.edits);
  cell.setAttribute("aria-invalid", row.problem?.field === field);
  cell.setAttribute("aria-readonly", !row.editable);
}

function drawTools(cell, row) {
  const [button, proposer] = cell.children;
  const image = button.querySelector("img");
  image.hidden = row.photos.length === 0;
  if (row.photos.length) image.src = row.photos[0].thumbnail;
  button.tabIndex = compact.matches ? 0 : -1;
  proposer.textContent = proposedBy(row);
  cell.draggable = config.canMove && !row.isBlank && !compact.matches;
}
