// What people do to the sheet. Each command leaves the way to undo it.

import { RequestError } from "../../js/http.js";
import { changed, config, fields, place, remove, Row, rows, savedIdFrom, texts } from "./state.js";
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

/** Each of `cells` is { row, field, value }, with `seen` if an editor was open on it. */
export function write(cells, doneText = "") {
  const writes = cells
    .map((cell) => ({ seen: cell.row.get(cell.field), ...cell }))
    .filter(({ value, seen }) => value !== seen);
  if (writes.some(({ row }) => !row.editable)) return tell(texts.readOnly, true);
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
    return erase(written, { is_undo: true }, texts.keptByUndo);
  });
  Object.assign(news, { text: doneText, isError: false });
  save();
}

/** Take a catalogue hazard's name, and its other texts where the row has none. */
export function adopt(row, hazard, seen) {
  const empty = ["effect", "cause", "controls"].filter((field) => !row.get(field));
  write([
    { row, field: "name", value: hazard.name, seen },
    ...empty.map((field) => ({ row, field, value: hazard[field] })),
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
  const known = fields.filter((field) => field !== "ref" || row.get(field).trim());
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
      else if (error.data?.code === "stale") kept.push(Object.assign(row, error.data.rows[0]));
      else throw error;
    }
  }
  const refs = kept.map((row) => row.get("ref")).join(", ");
  return kept.length ? { warning: keptText.replace("{refs}", () => refs) } : {};
}

export async function bringBack(row, below) {
  if (row.id !== null) Object.assign(row, (await post(`${row.id}/restore/`)).rows[0]);
  row.problem = null;
  if (!rows.includes(row)) place(row, below);
}

/** `chosen` are neighbours, from the top down. */
export async function deleteRows(chosen) {
  if (chosen.some((row) => !row.editable)) return tell(texts.readOnly, true);
  const below = rows[rows.indexOf(chosen.at(-1)) + 1];
  const doomed = chosen.filter((row) => !row.isBlank);
  if (!doomed.length) return;
  await attempt(async () => {
    undoSteps.push(async () => {
      for (const row of doomed) await bringBack(row, below);
    });
    return erase(doomed.map((row) => [row, row.values]), {}, texts.kept);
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
  return attempt(() => moveWithUndo(row, below), texts.moved);
}

async function moveWithUndo(row, below) {
  const wasAbove = rows[rows.indexOf(row) + 1];
  if (below === row || below === wasAbove) return;
  await putAbove(row, below);
  undoSteps.push(() => putAbove(row, wasAbove));
}

/** `where` is "top", "up", "down" or "end". The page follows a row that leaves it. */
export function move(row, where) {
  if (!config.canMove) return;
  return attempt(async () => {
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

export function addToCatalogue(row) {
  return attempt(() => post(`${row.id}/catalogue/`), texts.catalogued);
}

export async function undo() {
  const step = undoSteps.pop();
  if (!step) return;
  if (!(await attempt(step, texts.undone))) undoSteps.push(step);
  save();
}
