import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { lostReply, newDevice, once, open, refusal } from "./browser.mjs";

const openSheet = () => open("projects/worksheet/state.js", "projects/worksheet/sync.js");
let server;
let sheet;
/** The server's rows, by the key that added them. */
let stored;
const names = () => [...stored.values()].map(({ values }) => values.name);

function store({ rows }, url) {
  const saved = rows.map(({ id, key, values }) => {
    if (url.endsWith("save/")) {
      const row = [...stored.values()].find((each) => each.id === id);
      return Object.assign(row, { values });
    }
    if (!stored.has(key)) stored.set(key, { id: stored.size + 1, values });
    return stored.get(key);
  });
  return { rows: saved };
}

function type(name) {
  const row = new sheet.Row();
  sheet.rows.push(row);
  row.set("name", name);
  return row;
}

beforeEach(async () => {
  stored = new Map();
  const config = {
    rows: [],
    columns: [{ field: "name", part: "text" }],
    blankAction: { id: null, values: {}, open: [] },
    url: "/sheet/",
    draftKey: "draft",
    nextIds: [],
  };
  server = newDevice(store, {
    "sheet-data": { textContent: JSON.stringify(config) },
    headings: [{ dataset: { field: "name" } }],
  });
  sheet = await openSheet();
});

test("what is typed while a save is under way follows it, and expects it", async () => {
  const row = type("Pit");
  once(server, (reply) => {
    row.set("name", "Open pit");
    sheet.save();
    return reply();
  });
  await sheet.save();
  assert.deepEqual(names(), ["Open pit"]);
  assert.deepEqual(server.received[1].rows[0].expected, { name: "Pit" });
  assert.equal(row.isDirty, false);
});

test("a row whose reply was lost is added once, even after an edit and a reload", async () => {
  const row = type("Pit");
  once(server, (reply) => lostReply(reply()));
  await sheet.save();
  server.isReachable = false;
  row.set("name", "Open pit");
  await sheet.save();

  server.isReachable = true;
  sheet = await openSheet();
  sheet.recoverUnsaved();
  await sheet.save();
  assert.deepEqual(names(), ["Open pit"]);
});

test("a refused row keeps its text, and the others go on in order", async () => {
  const [, refused] = ["First", "Second", "Third"].map(type);
  once(server, () => refusal(400, "Too long", "rows[1].name"));
  await sheet.save();
  assert.deepEqual(names(), ["First", "Third"]);
  assert.deepEqual([refused.get("name"), refused.problem.message], ["Second", "Too long"]);
});

test("with full storage a row still waits on the page, and is sent", async () => {
  sessionStorage.isFull = true;
  server.isReachable = false;
  type("Pit");
  await sheet.save();
  assert.equal(sheet.link.failure.status, 0);
  server.isReachable = true;
  await sheet.save();
  assert.deepEqual([names(), sheet.link.failure], [["Pit"], null]);
});
