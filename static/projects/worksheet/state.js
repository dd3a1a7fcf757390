// The rows on this page: what the server holds, and on top of that what is not saved yet.

export const config = JSON.parse(document.getElementById("sheet-data").textContent);
export const texts = document.getElementById("sheet-texts").dataset;
export const headings = [...document.querySelectorAll("#sheet th[data-field]")];
export const fields = headings.map((heading) => heading.dataset.field);

/** Fires "change" whenever anything here may look different. */
export const events = new EventTarget();
export const changed = () => events.dispatchEvent(new Event("change"));

// crypto.randomUUID is missing over plain HTTP.
const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export class Row {
  id = null;
  /** Names a new row to the server, so that sending it twice adds it once. */
  key = randomKey();
  values = Object.fromEntries(fields.map((field) => [field, ""]));
  /** By field: the `value` to save, and the one `expected` to be there now. */
  edits = {};
  /** Why the server refused the edits. They are not sent again until it is dealt with. */
  problem = null;
  editable = true;
  proposer = "";
  photos = [];

  constructor(data) {
    Object.assign(this, data);
  }

  get(field) {
    return this.edits[field]?.value ?? this.values[field];
  }

  /** `seen` is what the cell held when the person began to change it. */
  set(field, value, seen = this.get(field)) {
    if (value === seen) return;
    this.edits[field] = { value, expected: this.edits[field]?.expected ?? seen };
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

export const rows = config.rows.map((data) => new Row(data));

/** Put `row` above `before`, or else at the end but above the blank row. */
export function place(row, before) {
  remove(row);
  const end = rows.at(-1)?.isBlank ? rows.length - 1 : rows.length;
  rows.splice(rows.includes(before) ? rows.indexOf(before) : end, 0, row);
}

export function remove(row) {
  if (rows.includes(row)) rows.splice(rows.indexOf(row), 1);
}

export function keepBlankRow() {
  if (config.canAdd && !rows.at(-1)?.isBlank) rows.push(new Row());
}

/** The id of the first saved row from `index` on, on this page or the next; null at the end. */
export function savedIdFrom(index) {
  return rows.slice(index).find((row) => row.id !== null)?.id ?? config.nextIds[0] ?? null;
}

/** Take in others' work. Only a full list says which rows came, went or moved. */
export function merge({ rows: latest, isEverything }) {
  const known = new Map(rows.map((row) => [row.id, row]));
  const saved = latest.map((data) => Object.assign(known.get(data.id) ?? new Row(), data));
  if (!isEverything) return;
  const ids = new Set(latest.map(({ id }) => id));
  const earlier = rows.splice(0, rows.length, ...saved);
  let below;
  for (const row of earlier.reverse()) {
    const isOnlyHere = !ids.has(row.id) && (row.id === null || row.isDirty);
    if (isOnlyHere) place(row, below);
    if (isOnlyHere || ids.has(row.id)) below = row;
  }
  config.nextIds = [];
}

// Unsaved rows outlive a reload or a new sign-in, but not the tab: devices are shared.
export function storeUnsaved() {
  try {
    sessionStorage.setItem(config.draftKey, JSON.stringify(rows.filter((row) => row.isDirty)));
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
    if (row) row.edits = data.edits;
    else rows.push(new Row({ ...data, problem: null }));
  }
}
