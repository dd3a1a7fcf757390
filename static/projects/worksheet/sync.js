// Talking to the server, one request at a time, until every edit is saved or refused.

import { request, RequestError } from "../../js/http.js";
import { reachesOtherRows } from "./chains.js";
import {
  absorb, arrangeLines, changed, config, headOf, merge, rows, savedIdFrom, storeUnsaved,
} from "./state.js";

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
  return inTurn(() => fetchRows(isInUse));
}

async function fetchRows(isInUse) {
  const headers = config.mark ? { "X-Sheet-Mark": config.mark } : {};
  const latest = await request(location.href, { method: "GET", headers }).catch(() => null);
  if (!latest || isInUse()) return;
  if (latest.stage !== config.stage) {
    // The columns mean something else now.
    if (!rows.some((row) => row.isDirty)) location.reload();
    return;
  }
  if (!latest.rows) return;
  config.mark = latest.mark;
  merge(latest);
  changed();
}

/** Before the next edit goes out, which may be of a sibling. */
async function followSharedCells(batch, sent) {
  const isShared = ({ values }, index) => batch[index].owners && Object.keys(values).some(reachesOtherRows);
  if (!sent.some(isShared)) return;
  config.mark = undefined;
  await fetchRows(() => false);
}

const isReady = (row) => row.isDirty && !row.problem && !row.lacksName;

const hasAny = (edits) => Object.keys(edits).length > 0;

/** The texts go first, since a rating is given for them. */
async function sendNext() {
  arrangeLines();
  const saved = rows.filter((row) => row.id !== null && isReady(row));
  const edited = saved.filter((row) => hasAny(row.textEdits));
  const first = rows.findIndex((row) => row.id === null && isReady(row));
  const assessed = saved.filter((row) => hasAny(row.otherEdits));
  if (edited.length) {
    await send("save/", edited.slice(0, BATCH), TEXTS);
  } else if (first >= 0) {
    const run = rows.slice(first, first + BATCH);
    const end = run.findIndex((row) => row.id !== null);
    const batch = (end < 0 ? run : run.slice(0, end)).filter(isReady);
    await send("add/", batch, TEXTS, { before_id: savedIdFrom(first) });
  } else if (assessed.length) {
    await send("cells/", assessed.slice(0, config.linesAtOnce), OTHER_CELLS);
  }
  return edited.length > 0 || first >= 0 || assessed.length > 0;
}

function valuesOf(edits) {
  const part = (name) =>
    Object.fromEntries(Object.entries(edits).map(([field, edit]) => [field, edit[name]]));
  return { values: part("value"), expected: part("expected") };
}

const TEXTS = {
  describe: ({ id, key, textEdits }) => ({ id, key, ...valuesOf(textEdits) }),
  accept(batch, sent, reply) {
    batch.forEach((row, index) => accept(row, sent[index], reply.rows[index]));
  },
};

const OTHER_CELLS = {
  describe(row) {
    const levels = Object.entries(row.otherEdits).filter(([field]) => !field.startsWith("action."));
    const stages = levels.map(([, edit]) => edit.stage);
    return {
      id: row.id,
      action_id: row.action.id,
      ...valuesOf(row.otherEdits),
      wording: { ...headOf(row)?.texts, "action.text": row.values["action.text"] },
      stage: stages.find((stage) => stage !== config.stage) ?? config.stage,
    };
  },
  accept(batch, sent, reply) {
    batch.forEach((row, index) => {
      for (const [field, value] of Object.entries(sent[index].values)) {
        if (row.edits[field]?.value === value) delete row.edits[field];
        else if (row.edits[field]) row.edits[field].expected = value;
      }
      const id = reply.actionIds[index];
      row.action = id === null ? config.blankAction : { ...row.action, id };
      if (id === null) Object.assign(row.values, row.action.values);
    });
    const heads = batch.map(headOf);
    heads.forEach((head, index) => head && absorb(head, reply.rows[index]));
  },
};

async function send(path, batch, { describe, accept }, options) {
  const sent = batch.map(describe);
  try {
    accept(batch, sent, await post(path, { rows: sent, ...options }));
    await followSharedCells(batch, sent);
  } catch (error) {
    if (!(error instanceof RequestError) || error.retryable || error.status === 401) throw error;
    blame(batch, sent, error, describe);
  }
}

function accept(row, sent, data) {
  absorb(row, data);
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
function blame(batch, sent, { message, data }, describe) {
  const [, index, field] = (data?.errors?.[0]?.field ?? "").match(/^(?:rows\[(\d+)\]\.?)?(.*)$/);
  const named = batch[index] ?? batch.find((row) => row.id === data?.id);
  for (const row of named ? [named] : batch) {
    const isUnchanged = JSON.stringify(describe(row)) === JSON.stringify(sent[batch.indexOf(row)]);
    if (isUnchanged) row.problem = { message, field, code: data?.code, theirs: data?.theirs };
  }
}
