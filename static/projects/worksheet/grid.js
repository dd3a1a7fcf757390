// The cursor and the selection, driven by keys, pointer and clipboard as in a spreadsheet.

import { copyOf } from "./cells.js";
import { format, paste } from "./clipboard.js";
import { addCause, deleteRows, move, moveAbove, tell, undo, write } from "./commands.js";
import { openDetails } from "./details.js";
import { closeEditor, isEditing, openEditor } from "./editor.js";
import { config, fields, headOf, isOfAction, isText, rows, texts } from "./state.js";
import { body, cellAt, compact, rowOf } from "./view.js";

const TOOLS = fields.length;
const PAGE_STEP = 10;

let cursor = { row: null, index: 0, column: fields.indexOf("name") };
let anchor = cursor;
let marked = [];
/** Where a run of Tab presses began: Enter returns there on the next row. */
let runStart = null;
let tabLeaves = false;

const clamp = (number, highest) => Math.max(0, Math.min(number, highest));
const between = (a, b) => [Math.min(a, b), Math.max(a, b) + 1];

const selectedRows = () =>
  rows.slice(...between(rows.indexOf(anchor.row), rows.indexOf(cursor.row)));

function selection() {
  const columns = fields.slice(...between(anchor.column, cursor.column));
  return selectedRows().map((row) => columns.map((field) => ({ row, field })));
}

export function goTo(index, column, { extend = false, focus = true } = {}) {
  if (!rows.length) return;
  cellAt(cursor.row, cursor.column)?.setAttribute("tabindex", -1);
  index = clamp(index, rows.length - 1);
  cursor = { row: rows[index], index, column: clamp(column, TOOLS) };
  if (!extend || !rows.includes(anchor.row)) anchor = cursor;
  for (const cell of marked) cell.removeAttribute("aria-selected");
  marked = anchor === cursor ? [] : selection().flat().map(elementOf);
  for (const cell of marked) cell.setAttribute("aria-selected", true);
  const cell = cellAt(cursor.row, cursor.column);
  cell.tabIndex = 0;
  if (focus) cell.focus();
}

const elementOf = ({ row, field }) => cellAt(row, fields.indexOf(field));

/** After drawing: a cursor whose row has gone takes the one now in its place. */
export function keepCursor() {
  if (rows.includes(cursor.row) && rows.includes(anchor.row)) return;
  const lostFocus = cursor.row !== null && document.activeElement === document.body;
  goTo(cursor.index, cursor.column, { focus: lostFocus && !compact.matches });
}

/** Take the person to a cell, ready to type. */
export function visit(row, field) {
  if (compact.matches || !fields.includes(field)) return openDetails(row, field);
  goTo(rows.indexOf(row), fields.indexOf(field));
  edit();
}

function edit({ replace = false } = {}) {
  const { row, column } = cursor;
  if (column === TOOLS) openDetails(row);
  else if (row.canEdit(fields[column])) openEditor(row, column, { replace, onLeave: advance });
  else if (replace) tell(isText(fields[column]) && !row.isLine ? texts.readOnly : texts.locked, true);
  else openDetails(row);
}

const asksForCause = ({ key, ctrlKey, metaKey }) =>
  key === "Enter" && (ctrlKey || metaKey) && config.canAdd && "name" in config.sharedBy;

async function visitNewCause() {
  runStart = null;
  const cause = await addCause(headOf(cursor.row));
  if (cause) visit(cause, "cause");
}

function advance(event) {
  if (asksForCause(event)) return visitNewCause();
  const { key, shiftKey } = event;
  const { column } = cursor;
  const index = rows.indexOf(cursor.row);
  if (key === "Enter") {
    const target = runStart ?? column;
    const skipped = isOfAction(fields[target]) ? 0 : cursor.row.lines.length;
    goTo(index + skipped + 1, target);
    runStart = null;
    return;
  }
  const position = index * (TOOLS + 1) + column + (shiftKey ? -1 : 1);
  runStart = shiftKey || column === TOOLS ? null : (runStart ?? column);
  if (position >= 0) goTo(Math.floor(position / (TOOLS + 1)), position % (TOOLS + 1));
}

function destination(key, far) {
  const { column } = cursor;
  const index = rows.indexOf(cursor.row);
  const step = far ? Infinity : 1;
  return {
    ArrowUp: [index - step, column],
    ArrowDown: [index + step, column],
    ArrowLeft: [index, column - step],
    ArrowRight: [index, column + step],
    PageUp: [index - PAGE_STEP, column],
    PageDown: [index + PAGE_STEP, column],
    Home: [far ? 0 : index, 0],
    End: [far ? Infinity : index, TOOLS - 1],
  }[key];
}

function clearSelection() {
  write(selection().flatMap((line) => line.map((cell) => ({ ...cell, value: "" }))));
}

function isAtEdge(backwards) {
  if (backwards) return cursor.row === rows[0] && cursor.column === 0;
  return cursor.row === rows.at(-1) && cursor.column === TOOLS;
}

function onKey(event) {
  const { key, shiftKey, altKey } = event;
  // AltGr, which types @ on a Turkish keyboard, arrives as Ctrl and Alt together.
  const control = (event.ctrlKey && !altKey) || event.metaKey;
  const leaves = tabLeaves;
  if (key !== "Shift") tabLeaves = key === "Escape";
  if (compact.matches) return;
  if (altKey && (key === "ArrowUp" || key === "ArrowDown")) {
    move(cursor.row, key === "ArrowUp" ? "up" : "down");
  } else if (!altKey && destination(key, control)) {
    runStart = null;
    goTo(...destination(key, control), { extend: shiftKey });
  } else if (key === "Tab" && !leaves && !isAtEdge(shiftKey)) advance(event);
  else if (asksForCause(event)) visitNewCause();
  else if (key === "Enter" || key === "F2" || (key === " " && cursor.column === TOOLS)) edit();
  else if (key === "Delete" && control) deleteRows(selectedRows());
  else if (key === "Delete" || key === "Backspace") clearSelection();
  else if (control && !shiftKey && key.toLowerCase() === "z") undo();
  else {
    const types = key.length === 1 || key === "Dead" || key === "Process";
    if (types && !control && cursor.column !== TOOLS) edit({ replace: true }); // the key lands there
    return;
  }
  event.preventDefault();
}

function listenToPointer() {
  let wasCurrent = false;
  const cellOf = ({ target }) => (target.closest("textarea, ul") ? null : target.closest("td"));
  const select = (cell, extend) => goTo(rows.indexOf(rowOf(cell)), cell.cellIndex, { extend });
  body.addEventListener("mousedown", (event) => {
    const cell = cellOf(event);
    if (!cell || compact.matches) return;
    wasCurrent = document.activeElement === cell;
    runStart = null;
    if (event.shiftKey) event.preventDefault();
    select(cell, event.shiftKey);
  });
  body.addEventListener("mouseover", (event) => {
    const cell = cellOf(event);
    const isSweeping = event.buttons === 1 && !isEditing() && anchor.column !== TOOLS;
    if (cell && isSweeping && body.contains(document.activeElement)) select(cell, true);
  });
  body.addEventListener("click", (event) => {
    const row = event.target.closest("tr");
    if (row && compact.matches) return openDetails(rowOf(row));
    const cell = cellOf(event);
    if (!cell || event.shiftKey || isEditing()) return;
    if (wasCurrent || event.pointerType === "touch" || cell.cellIndex === TOOLS) {
      select(cell, false);
      edit();
    }
  });
  // Assistive technology can put the focus on a cell without a key or a pointer.
  body.addEventListener("focusin", ({ target }) => {
    if (target.matches("td") && target !== cellAt(cursor.row, cursor.column)) select(target, false);
  });
}

function listenToDragging() {
  let dragged = null;
  let target = null;
  const unmark = () => target?.classList.remove("drop-above", "drop-below");
  body.addEventListener("dragstart", (event) => {
    dragged = event.target.matches?.("td") ? rowOf(event.target) : null;
    if (dragged) event.dataTransfer.setDragImage(event.target.parentElement, event.clientX, 10);
  });
  body.addEventListener("dragover", (event) => {
    if (!dragged) return;
    event.preventDefault();
    unmark();
    target = event.target.closest("tr");
    const isBelow = target.sectionRowIndex > rows.indexOf(dragged);
    target.classList.add(isBelow ? "drop-below" : "drop-above");
  });
  body.addEventListener("drop", (event) => {
    if (!dragged) return;
    event.preventDefault();
    moveAbove(dragged, rows[target.sectionRowIndex + target.matches(".drop-below")]);
  });
  body.addEventListener("dragend", () => {
    unmark();
    dragged = null;
  });
}

function onCopy(event) {
  if (!body.contains(document.activeElement) || isEditing()) return;
  const lines = selection()
    .filter((line) => line.some(({ row, field }) => !row.isLine || isOfAction(field)))
    .map((line) => line.map(({ row, field }) => copyOf(row, field)));
  event.clipboardData.setData("text/plain", format(lines));
  event.preventDefault();
  if (event.type === "cut") clearSelection();
}

function onPaste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (!text || !body.contains(document.activeElement)) return;
  if (isEditing()) {
    const isList = cursor.row.isBlank && text.trim().includes("\n");
    if (document.activeElement.value || !(isList || text.includes("\t"))) return;
    closeEditor({ keep: false });
  }
  event.preventDefault();
  const top = Math.min(rows.indexOf(anchor.row), rows.indexOf(cursor.row));
  paste(text, top, Math.min(anchor.column, cursor.column));
}

export function startGrid() {
  body.addEventListener("keydown", onKey);
  document.addEventListener("copy", onCopy);
  document.addEventListener("cut", onCopy);
  document.addEventListener("paste", onPaste);
  listenToPointer();
  listenToDragging();
}
