// Draws the rows into the table, touching only what has changed.

import { drawScore, labelOf, hintOf } from "./cells.js";
import { repeatedCells } from "./chains.js";
import {
  arrangeLines, config, fields, isComputed, keepBlankRow, rows, texts,
} from "./state.js";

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
  if (!textarea.matches("textarea")) return;
  textarea.style.height = "auto";
  textarea.style.height = `${textarea.scrollHeight + 2}px`;
}

const WIDTHS = {
  ref: "3.5rem",
  name: "minmax(12rem, 20fr)",
  "structure.function": "minmax(8rem, 12fr)",
  "structure.symbol": "4.5rem",
  "structure.work_element": "minmax(6rem, 8fr)",
  score: "10rem",
  outcome: "8rem",
  "action.text": "minmax(12rem, 20fr)",
  "action.due_on": "6.75rem",
};

function widthOf(field) {
  const { part, choices } = config.columns.find((column) => column.field === field);
  if (WIDTHS[field] || part === "text") return WIDTHS[field] ?? "minmax(7rem, 11fr)";
  return part === "action" || choices.some(({ label }) => label.length > 4) ? "6.5rem" : "4rem";
}

body.parentElement.style.setProperty("--columns", fields.map(widthOf).join(" "));
const leastWidth = fields.reduce((sum, field) => sum + Number(widthOf(field).match(/[\d.]+/)), 0);
body.parentElement.style.setProperty("--least-width", `${leastWidth}rem`);

/** A heading stands over each run of rows with one item. */
function drawGroups() {
  let last;
  for (const row of rows) {
    const item = row.get("item").trim();
    const starts = !row.isLine && row.id !== null && item !== last;
    if (starts) elements.get(row).dataset.group = (last = item) || texts.noItem;
    else delete elements.get(row).dataset.group;
  }
}

export function render() {
  arrangeLines();
  keepBlankRow();
  const focused = document.activeElement;
  const repeated = repeatedCells();
  const wanted = rows.map((row) => draw(row, repeated.get(row) ?? []));
  if (config.isGrouped) drawGroups();
  const kept = new Set(wanted);
  for (const element of [...body.rows]) if (!kept.has(element)) element.remove();
  let next = body.firstElementChild;
  for (const element of wanted) {
    if (element === next) next = next.nextElementSibling;
    else body.insertBefore(element, next);
  }
  if (focused !== document.activeElement && body.contains(focused)) focused.focus();
}

function draw(row, repeated) {
  if (!elements.has(row)) elements.set(row, template.cloneNode(true));
  const element = elements.get(row);
  const look = JSON.stringify([row, repeated, compact.matches]);
  if (looks.get(row) !== look) {
    looks.set(row, look);
    element.classList.toggle("line", row.isLine);
    fields.forEach((field, column) => drawCell(element.cells[column], row, field));
    element.classList.toggle("chain", Boolean(row.owners));
    for (const cell of element.cells) cell.classList.toggle("repeats", repeated.includes(cell.dataset.field));
    drawTools(element.cells[fields.length], row);
  }
  return element;
}

function drawCell(cell, row, field) {
  const text = cell.firstElementChild;
  const shown = labelOf(field, row.get(field)) || hintOf(row, field);
  if (isComputed(field)) drawScore(text, row, field);
  else if (text.textContent !== shown) text.textContent = shown;
  if (field === "name" && !row.isLine) text.dataset.placeholder = texts.placeholder;
  if (field === "action.due_on") text.dataset.note = row.action.isOverdue ? texts.overdue : "";
  text.classList.toggle("hint", !row.get(field) && !isComputed(field) && row.canEdit(field));
  cell.classList.toggle("unsaved", field in row.edits);
  cell.setAttribute("aria-invalid", row.problem?.field === field);
  cell.setAttribute("aria-readonly", !row.canEdit(field));
}

function drawTools(cell, row) {
  const [button, proposer] = cell.children;
  const image = button.querySelector("img");
  image.hidden = row.photos.length === 0;
  if (row.photos.length) image.src = row.photos[0].thumbnail;
  button.tabIndex = compact.matches ? 0 : -1;
  proposer.textContent = proposedBy(row);
  cell.draggable = config.canMove && !row.isBlank && !row.isLine && !compact.matches;
}
