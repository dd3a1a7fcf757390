// The rows on this page: what the server holds, and on top of that what is not saved yet.

export const config = JSON.parse(document.getElementById("sheet-data").textContent);
export const texts = document.getElementById("sheet-texts").dataset;
export const headings = [...document.querySelectorAll("#sheet th[data-field]")];
export const fields = headings.map((heading) => heading.dataset.field);
/** By field, the hidden ones too. */
export const columns = Object.fromEntries(config.columns.map((column) => [column.field, column]));
export const fieldsOf = (part) =>
  Object.keys(columns).filter((field) => columns[field].part === part && !isComputed(field));
export const isComputed = (field) => columns[field].kind === "computed";
export const isText = (field) => columns[field]?.part === "text";
export const isOfAction = (field) => /^(action\.|after\.|outcome$)/.test(field);
const pick = (cells, test) =>
  Object.fromEntries(Object.entries(cells).filter(([field]) => test(field)));

/** Fires "change" whenever anything here may look different. */
export const events = new EventTarget();
export const changed = () => events.dispatchEvent(new Event("change"));

// crypto.randomUUID is missing over plain HTTP.
export const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** A failure mode with its first action, or a line below it with one more action. */
export class Row {
  id = null;
  /** Names a new row to the server, so that sending it twice adds it once. */
  key = randomKey();
  values = Object.fromEntries(Object.keys(columns).map((field) => [field, ""]));
  /** By field: the `value` to save, and the one `expected` to be there now. */
  edits = {};
  /** Why the server refused the edits. They are not sent again until it is dealt with. */
  problem = null;
  editable = true;
  proposer = "";
  photos = [];
  /** By field: what shows in an empty cell, such as the team's mean. */
  hints = {};
  /** In a structure: the ids of its step, function and failure mode, and which of its cells are open. */
  owners = null;
  open = config.openWhenNew;
  canRate = config.canRateNew;
  score = null;
  action = config.blankAction;
  isLine = false;
  lines = [];

  constructor(data) {
    Object.assign(this, data);
  }

  get(field) {
    return this.edits[field]?.value ?? this.values[field] ?? "";
  }

  canEdit(field) {
    if (isComputed(field)) return false;
    if (columns[field].part === "structure") return !this.isLine && this.open.includes(field);
    if (!isOfAction(field)) return !this.isLine && (isText(field) ? this.editable : this.canRate);
    const isBeingFinished = ["done", "verified"].includes(this.edits["action.status"]?.value);
    const isAskedSoon = columns[field].part === "after" && isBeingFinished && config.ratesAfter;
    return this.action.open.includes(field) || isAskedSoon;
  }

  /** The parts whose edits wait for more: some ratings are saved only whole. */
  get incomplete() {
    const filled = (part) => fieldsOf(part).filter((field) => this.get(field).trim()).length;
    const isPartial = (part) => filled(part) > 0 && filled(part) < fieldsOf(part).length;
    const lacksText = this.action.id === null && !this.get("action.text").trim();
    const waits = {
      rating: () => config.whose === "agreed" && isPartial("rating"),
      action: () => lacksText && filled("action") > 0,
      after: () => isPartial("after") || lacksText,
    };
    const edited = new Set(Object.keys(this.edits).map((field) => columns[field]?.part));
    return [...edited].filter((part) => waits[part]?.());
  }

  get texts() {
    return pick(this.values, isText);
  }

  get textEdits() {
    return pick(this.edits, isText);
  }

  /** The edits of ratings and actions that can be sent. */
  get otherEdits() {
    const { incomplete } = this;
    return pick(this.edits, (field) => !isText(field) && !incomplete.includes(columns[field]?.part));
  }

  /** `seen` is what the cell held when the person began to change it. */
  set(field, value, seen = this.get(field)) {
    if (value === seen) return;
    const expected = this.edits[field]?.expected ?? seen;
    this.edits[field] = { value, expected, stage: config.stage };
    if (this.id === null && !value.trim()) delete this.edits[field];
    this.problem = null;
  }

  get isDirty() {
    return Object.keys(this.edits).length > 0;
  }

  get isBlank() {
    return this.id === null && !this.isDirty;
  }

  get lacksName() {
    return this.id === null && this.isDirty && !this.get("name").trim();
  }
}

export function addLine(row, data) {
  const line = new Row({ id: row.id, isLine: true, ...data });
  row.lines.push(line);
  return line;
}

function showAction(row, action) {
  row.action = action;
  Object.assign(row.values, action.values);
}

/** Take in what the server says of a row. A reply about the texts leaves the rest as it is. */
export function absorb(row, { values, actions, ...rest }) {
  Object.assign(row, rest);
  Object.assign(row.values, values);
  if (!actions) return row;
  const [first = config.blankAction, ...others] = actions;
  const edits = pick(row.edits, isOfAction);
  if (first.id !== row.action.id && Object.keys(edits).length) {
    // They stay with the action that they were typed for.
    addLine(row, { action: row.action, values: pick(row.values, isOfAction), edits });
    row.edits = pick(row.edits, (field) => !isOfAction(field));
  }
  showAction(row, first);
  const saved = others.map((action) => {
    const line = row.lines.find((each) => each.action.id === action.id) ?? addLine(row);
    showAction(line, action);
    return line;
  });
  const isOnlyHere = (line) => !saved.includes(line) && (line.action.id === null || line.isDirty);
  row.lines = [...saved, ...row.lines.filter(isOnlyHere)];
  return row;
}

/** Each failure mode, followed by its lines. */
export const rows = config.rows.map((data) => absorb(new Row(), data));
export const failureModes = () => rows.filter((row) => !row.isLine);
export const headOf = (row) =>
  row?.isLine ? rows.find(({ lines }) => lines.includes(row)) : row;

export function arrangeLines() {
  rows.splice(0, rows.length, ...failureModes().flatMap((row) => [row, ...row.lines]));
}
arrangeLines();

/** Put `row` above `before`, or else at the end but above the blank row. */
export function place(row, before) {
  remove(row);
  const end = rows.at(-1)?.isBlank ? rows.length - 1 : rows.length;
  rows.splice(rows.includes(before) ? rows.indexOf(before) : end, 0, row, ...row.lines);
}

export function remove(row) {
  if (rows.includes(row)) rows.splice(rows.indexOf(row), 1);
  if (row.lines.length) arrangeLines();
}

export function keepBlankRow() {
  if (config.canAdd && !rows.at(-1)?.isBlank) rows.push(new Row());
}

/** The id of the first saved row from `index` on, on this page or the next; null at the end. */
export function savedIdFrom(index) {
  const isSaved = (row) => row.id !== null && !row.isLine;
  return rows.slice(index).find(isSaved)?.id ?? config.nextIds[0] ?? null;
}

const holdsEdits = (row) => [row, ...row.lines].some((each) => each.isDirty);

/** Take in others' work. Only a full list says which rows came, went or moved. */
export function merge({ rows: latest, isEverything }) {
  const known = new Map(failureModes().map((row) => [row.id, row]));
  const saved = latest.map((data) => absorb(known.get(data.id) ?? new Row(), data));
  if (!isEverything) return;
  const ids = new Set(latest.map(({ id }) => id));
  const earlier = rows.splice(0, rows.length, ...saved).filter((row) => !row.isLine);
  let below;
  for (const row of earlier.reverse()) {
    const isOnlyHere = !ids.has(row.id) && (row.id === null || holdsEdits(row));
    if (isOnlyHere) place(row, below);
    if (isOnlyHere || ids.has(row.id)) below = row;
  }
  config.nextIds = [];
}

// Unsaved rows outlive a reload or a new sign-in, but not the tab: devices are shared.
export function storeUnsaved() {
  try {
    sessionStorage.setItem(config.draftKey, JSON.stringify(failureModes().filter(holdsEdits)));
  } catch {
    // Storage is full or turned off. Leaving the page still asks first.
  }
}

export function recoverUnsaved() {
  let stored;
  try {
    stored = JSON.parse(sessionStorage.getItem(config.draftKey)) ?? [];
  } catch {
    return;
  }
  for (const data of stored) {
    const row = data.id === null ? null : rows.find(({ id }) => id === data.id);
    const lines = (data.lines ?? []).map((line) => new Row({ ...line, problem: null }));
    if (row) {
      Object.assign(row, { edits: data.edits, action: data.action ?? row.action, lines });
      absorb(row, config.rows.find(({ id }) => id === row.id));
    } else rows.push(new Row({ ...data, problem: null, lines }));
  }
  arrangeLines();
}
