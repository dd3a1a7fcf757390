import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { lostReply, newDevice, once, open, refusal } from "./browser.mjs";

const { Uploads } = await open("js/uploads.js");
const photo = { name: "a.jpg", bytes: new TextEncoder().encode("pixels").buffer };
const card = (key, seat = 7) => ({ key, owner: { seat }, url: "/save/", fields: { name: key } });
let server;
let store;
let uploads;
const arrived = () => server.received.map(({ name }) => name);

/** Like IndexedDB, it lists by key. */
function newStore() {
  const shelves = { entries: new Map(), photos: new Map() };
  return {
    shelves,
    isFull: false,
    all: async (shelf) => [...shelves[shelf].keys()].sort().map((key) => shelves[shelf].get(key)),
    get: async (shelf, key) => shelves[shelf].get(key),
    async write(writes) {
      if (this.isFull && writes.some(([, , value]) => value)) throw new Error("full");
      for (const [shelf, key, value] of writes) {
        if (value) shelves[shelf].set(key, value);
        else shelves[shelf].delete(key);
      }
    },
  };
}

beforeEach(() => {
  server = newDevice(() => ({ id: 1 }));
  store = newStore();
  uploads = new Uploads(store);
});

test("cards leave in the order entered, from whichever tab, and leave nothing behind", async () => {
  await uploads.add(card("c"), photo);
  await new Uploads(store).add(card("a"));
  await uploads.add(card("b"));
  const later = new Uploads(store);
  await Promise.all([later.send(), later.send()]);
  assert.deepEqual(arrived(), ["c", "a", "b"]);
  assert.equal(await server.received[0].photo.text(), "pixels");
  assert.equal(store.shelves.entries.size + store.shelves.photos.size, 0);
});

for (const [name, failure] of Object.entries({
  "a lost reply": lostReply,
  "a captive portal": () => new Response("<h1>Welcome</h1>"),
  "a busy server": () => refusal(503, "Busy"),
  "a changed sign-in": () => refusal(409, "Somebody else", null, "other_user"),
})) {
  test(`after ${name} the card goes again under its key, and none overtakes it`, async () => {
    await uploads.add(card("a"));
    await uploads.add(card("b"));
    once(server, failure);
    await uploads.send();
    await uploads.send();
    const keys = server.received.map(({ key }) => key);
    assert.deepEqual(keys, ["a", "a", "b"]);
  });
}

test("somebody else's card waits for them", async () => {
  await uploads.add(card("theirs", 8));
  await uploads.add(card("mine"));
  await uploads.send();
  assert.deepEqual(arrived(), ["mine"]);
  server.seat = 8;
  await uploads.send();
  assert.deepEqual(arrived(), ["mine", "theirs"]);
});

test("a refused card keeps its photo, holds up no other, and is not sent by itself", async () => {
  await uploads.add(card("a"), photo);
  await uploads.add(card("b"));
  once(server, () => refusal(409, "Closed"));
  await uploads.send();
  await uploads.send();
  const [refused] = await uploads.list();
  assert.deepEqual([refused.refusal, await uploads.photoOf(refused)], ["Closed", photo]);
  await uploads.retry(refused);
  assert.deepEqual(arrived(), ["a", "b", "a"]);
});

test("the late reply to a card does not remove what replaced it", async () => {
  await uploads.add(card("a"));
  once(server, async (reply) => {
    await new Uploads(store).add({ ...card("a"), label: "edited" });
    return reply();
  });
  await uploads.send();
  assert.equal((await uploads.list())[0].label, "edited");
});

test("word of a rating that was left out outlasts the page", async () => {
  server.answer = () => ({ id: 1, note: "Revealed" });
  await uploads.add(card("a"));
  await uploads.send();
  const later = new Uploads(store);
  await later.send();
  assert.deepEqual([(await later.list())[0].reply.note, arrived()], ["Revealed", ["a"]]);
});

test("with full storage it says so, and still sends everything in order", async () => {
  await uploads.add(card("b"));
  store.isFull = true;
  await uploads.add(card("a"), photo);
  assert.equal(uploads.isDurable, false);
  await uploads.send();
  assert.deepEqual(arrived(), ["b", "a"]);
  assert.equal(await server.received[1].photo.text(), "pixels");
  assert.deepEqual([uploads.isDurable, await uploads.list()], [true, []]);
});
