// Talking to the server, one request at a time, until every edit is saved or refused.

import { request, RequestError } from "../../js/http.js";
import { changed, config, merge, rows, savedIdFrom, storeUnsaved } from "./state.js";

const BATCH = 500;
const RETRY_MS = 3000;

/** `failure` is the error that holds saving up for now. */
export const link = { busy: 0, failure: null };

let queue = Promise.resolve();
let retryTimer;

/** Run `task` after everything asked for before it. */
function inTurn(task) {
  const outcome = queue.then(task);
  queue = outcome.catch(() => {});
  return outcome;
}

export const post = (path, json = {}) => request(config.url + path, { json });

/** Like `inTurn`, and the page says "Saving" until it is done. */
export async function whileBusy(task) {
  link.busy += 1;
  changed();
  try {
    await inTurn(task);
  } finally {
    link.busy -= 1;
    changed();
  }
}

export function save() {
  storeUnsaved();
  return whileBusy(async () => {
    clearTimeout(retryTimer);
    try {
      while (await sendNext()) storeUnsaved();
      link.failure = null;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      link.failure = error;
      retryTimer = setTimeout(save, RETRY_MS);
    }
  });
}

/** Fetch what others have changed, unless `isInUse` says that this would disturb. */
export function refresh(isInUse) {
  return inTurn(async () => {
    const latest = await request(location.href, { method: "GET" }).catch(() => null);
    if (!latest || isInUse()) return;
    merge(latest);
    changed();
  });
}

const isReady = (row) => row.isDirty && !row.problem && !row.lacksName;

async function sendNext() {
  const edited = rows.filter((row) => row.id !== null && isReady(row));
  const first = rows.findIndex((row) => row.id === null && isReady(row));
  if (edited.length) {
    await send("save/", edited.slice(0, BATCH));
  } else if (first >= 0) {
    const run = rows.slice(first, first + BATCH);
    const end = run.findIndex((row) => row.id !== null);
    const batch = (end < 0 ? run : run.slice(0, end)).filter(isReady);
    await send("add/", batch, { before_id: savedIdFrom(first) });
  }
  return edited.length > 0 || first >= 0;
}

function describe({ id, key, edits }) {
  const part = (name) =>
    Object.fromEntries(Object.entries(edits).map(([field, edit]) => [field, edit[name]]));
  return { id, key, values: part("value"), expected: part("expected") };
}

async function send(path, batch, options) {
  const sent = batch.map(describe);
  try {
    const reply = await post(path, { rows: sent, ...options });
    batch.forEach((row, index) => accept(row, sent[index], reply.rows[index]));
  } catch (error) {
    if (!(error instanceof RequestError) || error.retryable || error.status === 401) throw error;
    blame(batch, sent, error);
  }
}

function accept(row, sent, data) {
  Object.assign(row, data);
  for (const [field, value] of Object.entries(sent.values)) {
    const held = data.values[field];
    const edit = row.edits[field] ?? { value: "" };
    // A new row may have landed before, with older text, and only the reply been lost.
    const isSaved = sent.id === null ? edit.value.trim() === held : edit.value === value;
    if (isSaved || (sent.id !== null && !row.edits[field])) delete row.edits[field];
    else row.edits[field] = { value: edit.value, expected: held };
  }
}

// A batch is all or none. The row at fault waits for its author, and the others go again.
function blame(batch, sent, { message, data }) {
  const [, index, field] = (data?.errors?.[0]?.field ?? "").match(/^(?:rows\[(\d+)\]\.?)?(.*)$/);
  const named = batch[index] ?? batch.find((row) => row.id === data?.id);
  for (const row of named ? [named] : batch) {
    const isUnchanged = JSON.stringify(describe(row)) === JSON.stringify(sent[batch.indexOf(row)]);
    if (isUnchanged) row.problem = { message, field, code: data?.code, theirs: data?.theirs };
  }
}
