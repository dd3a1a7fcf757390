// What people do to the sheet. Each command leaves the way to undo it.

import { RequestError } from "../../js/http.js";
import { interpret, whyRefused } from "./cells.js";
import {
  absorb, changed, config, failureModes, fields, fieldsOf, headOf, isText, place, randomKey, remove,
  Row, rows, savedIdFrom, texts,
} from "./state.js";
import { post, save, whileBusy } from "./sync.js";

export const undoSteps = [];
export const news = { text: "", isError: false };

export function tell(text, isError = false) {
  Object.assign(news, { text, isError });
  changed();
}

/**
 * Run `task` in turn, and say so if the server refuses. Resolves to whether it worked.
 * A task that had to leave something out gives `{ warning }`.
 */
export async function attempt(task, doneText = "") {
  let warning;
  try {
    await whileBusy(async () => (warning = (await task())?.warning));
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    tell(error.message, true);
    return false;
  }
  tell(warning ?? doneText, Boolean(warning));
  return true;
}

/** Why `cells` cannot be written, or else nothing. */
export function refusalOf(cells) {
  for (const { row, field, value, seen = row.get(field) } of cells) {
    const meant = interpret(field, value);
    if ((meant ?? value) === seen) continue;
    if (!row.canEdit(field)) return isText(field) && !row.isLine ? texts.readOnly : texts.locked;
    if (meant === null) return whyRefused(field, value);
  }
}

/** Each of `cells` is { row, field, value }, with `seen` if an editor was open on it. */
export function write(cells, doneText = "") {
  const refusal = refusalOf(cells);
  if (refusal) return tell(refusal, true);
  const writes = cells
    .map((cell) => ({ seen: cell.row.get(cell.field), ...cell }))
    .map((cell) => ({ ...cell, value: interpret(cell.field, cell.value) ?? cell.value }))
    .filter(({ value, seen }) => value !== seen);
  if (!writes.length) return;
  const filled = new Set(writes.map(({ row }) => row).filter((row) => row.isBlank));
  const named = writes.filter(({ row, field }) => row.id === null && field === "name");
  const added = new Set([...filled, ...named.filter(({ seen }) => !seen).map(({ row }) => row)]);
  for (const { row, field, value, seen } of writes) row.set(field, value, seen);
  const written = [...added].map((row) => [row, cellsOf(row)]);
  undoSteps.push(async () => {
    // As `expected`, the undone text makes sure that nobody's later edit is wiped out.
    for (const { row, field, value, seen } of writes) {
      if (!added.has(row)) row.set(field, seen, value);
    }
    const with_own_work = writes.some(({ field }) => !isText(field));
    return erase(written, { is_undo: true, with_own_work }, texts.keptByUndo);
  });
  Object.assign(news, { text: doneText, isError: false });
  save();
}

/** Take a suggestion's name, and its other texts where the row has none. */
export function adopt(row, hazard, seen) {
  const offered = Object.fromEntries(Object.entries(hazard).filter(([field]) => isText(field)));
  if (fields.includes("action.text")) offered["action.text"] = hazard.action; // never unseen
  const empty = Object.keys(offered).filter(
    (field) => field !== "name" && !row.get(field) && row.canEdit(field),
  );
  write([
    { row, field: "name", value: hazard.name, seen },
    ...empty.map((field) => ({ row, field, value: offered[field] })),
  ]);
}

export function insertAbove(below) {
  const row = new Row();
  place(row, below);
  changed();
  return row;
}

/** A number that was left empty is the server's to give. */
function cellsOf(row) {
  const known = fieldsOf("text").filter((field) => field !== "ref" || row.get(field).trim());
  return Object.fromEntries(known.map((field) => [field, row.get(field)]));
}

/** Each of `doomed` is [row, expected]. A row that has changed since stays, and is named. */
async function erase(doomed, options, keptText) {
  const kept = [];
  for (const [row, expected] of doomed) {
    try {
      if (row.id !== null && rows.includes(row)) {
        await post(`${row.id}/delete/`, { expected, ...options });
      }
      remove(row);
    } catch (error) {
      if (error.data?.code === "not_found") remove(row);
      else if (error.data?.code === "stale") kept.push(absorb(row, error.data.rows[0]));
      else throw error;
    }
  }
  const refs = kept.map((row) => row.get("ref")).join(", ");
  return kept.length ? { warning: keptText.replace("{refs}", () => refs) } : {};
}

export async function bringBack(row, below) {
  if (row.id !== null) absorb(row, (await post(`${row.id}/restore/`)).rows[0]);
  row.problem = null;
  if (!rows.includes(row)) place(row, below);
}

const rowAfter = (row) => rows[rows.indexOf(row) + row.lines.length + 1];

/** `selected` are neighbours, from the top down. */
export async function deleteRows(selected) {
  const chosen = selected.filter((row) => !row.isLine);
  if (!chosen.length) return tell(texts.deleteAction, true);
  if (chosen.some((row) => !row.editable)) return tell(texts.readOnly, true);
  const below = rowAfter(chosen.at(-1));
  const doomed = chosen.filter((row) => !row.isBlank);
  if (!doomed.length) return;
  await attempt(async () => {
    undoSteps.push(async () => {
      for (const row of doomed) await bringBack(row, below);
    });
    return erase(doomed.map((row) => [row, row.texts]), {}, texts.kept);
  }, texts.deleted);
  save();
}

async function putAbove(row, below) {
  const index = rows.includes(below) ? rows.indexOf(below) : rows.length;
  if (row.id !== null) await post(`${row.id}/move/`, { before_id: savedIdFrom(index) });
  place(row, below);
}

/** `below` is a row on this page, or nothing for the page's end. */
export function moveAbove(row, below) {
  return attempt(() => moveWithUndo(row, below?.isLine ? rowAfter(headOf(below)) : below), texts.moved);
}

async function moveWithUndo(row, below) {
  const wasAbove = rowAfter(row);
  if (below === row || below === wasAbove) return;
  await putAbove(row, below);
  undoSteps.push(() => putAbove(row, wasAbove));
}

/** `where` is "top", "up", "down" or "end". The page follows a row that leaves it. */
export function move(row, where) {
  if (!config.canMove || row.isLine) return;
  return attempt(async () => {
    const rows = failureModes();
    const index = rows.indexOf(row);
    const hasNext = config.nextIds.length > 0;
    const isLast = rows.slice(index + 1).every((other) => other.isBlank);
    const beforeId = {
      top: config.firstId ?? undefined,
      up: index === 0 ? (config.previousId ?? undefined) : undefined,
      down: isLast && hasNext ? (config.nextIds[1] ?? null) : undefined,
      end: hasNext ? null : undefined,
    }[where];
    if (beforeId === undefined || row.id === null) {
      const targets = { top: 0, up: Math.max(index - 1, 0), down: index + 2, end: rows.length };
      return moveWithUndo(row, rows[targets[where]]);
    }
    await post(`${row.id}/move/`, { before_id: beforeId });
    location.assign(`${config.url}?row=${row.id}`);
  }, texts.moved);
}

/** By row: the key of a request that has had no reply, so that a second press makes one copy. */
const copyKeys = new WeakMap();
const causeKeys = new WeakMap();

/** With `item`, every row of this one's item, under that name. Resolves to the first copy. */
export async function duplicate(row, item) {
  if (!copyKeys.has(row)) copyKeys.set(row, randomKey());
  const key = copyKeys.get(row);
  let copies = [];
  await attempt(async () => {
    const reply = await post(`${row.id}/duplicate/`, { key, item });
    copyKeys.delete(row);
    const isOfItem = (other) => other.id !== null && other.values.item === row.values.item;
    const below = rowAfter(item === undefined ? row : failureModes().findLast(isOfItem));
    const unseen = reply.rows.filter(({ id }) => !rows.some((other) => other.id === id));
    copies = unseen.map((data) => absorb(new Row(), data));
    for (const copy of copies) place(copy, below);
    const written = copies.map((copy) => [copy, copy.texts]);
    undoSteps.push(() => erase(written, { is_undo: true, with_own_work: true }, texts.keptByUndo));
  }, texts.duplicated);
  return copies[0];
}

/** Another cause of this row's failure mode. Resolves to its row. */
export async function addCause(row) {
  if (row.isDirty) await save();
  if (row.id === null) return tell(texts.needsName, true);
  if (!causeKeys.has(row)) causeKeys.set(row, randomKey());
  let cause;
  await attempt(async () => {
    const key = causeKeys.get(row) ?? randomKey();
    const [data] = (await post(`${row.id}/duplicate/`, { key, as_cause: true })).rows;
    causeKeys.delete(row);
    cause = rows.find(({ id }) => id === data.id) ?? absorb(new Row(), data);
    const isSibling = (other) => other !== cause && other.owners?.failure === data.owners.failure;
    place(cause, rowAfter(failureModes().findLast(isSibling) ?? row));
    const written = [[cause, cause.texts]];
    undoSteps.push(() => erase(written, { is_undo: true, with_own_work: true }, texts.keptByUndo));
  }, texts.causeAdded);
  return cause;
}

export function addToCatalogue(row) {
  return attempt(() => post(`${row.id}/catalogue/`), texts.catalogued);
}

export async function undo() {
  const step = undoSteps.pop();
  if (!step) return;
  if (!(await attempt(step, texts.undone))) undoSteps.push(step);
  save();
}
