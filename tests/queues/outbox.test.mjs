import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { lostReply, newDevice, once, open, refusal } from "./browser.mjs";

const { Outbox } = await open("rating/outbox.js");
const session = { seat: 7, user: 1, saveUrl: "/save/", statusUrl: "/status/" };
const answer = (id, S) => ({ kind: "failure_modes", id, round: 1, values: { S } });
let server;
let outbox;
const arrived = () => server.received.map(({ id, values }) => [id, values.S]);

beforeEach(() => {
  server = newDevice(() => ({ saved: true }));
  outbox = new Outbox(session);
});

test("answers from two tabs leave in the order given, and are numbered so", async () => {
  outbox.add(answer(1, 3));
  new Outbox(session).add(answer(2, 4));
  outbox.add(answer(1, 5));
  await outbox.send();
  const taps = server.received.map(({ tap, values }) => `${tap}: ${values.S}`);
  assert.deepEqual(taps, ["1: 3", "2: 4", "3: 5"]);
});

test("the late reply to an answer does not remove its correction", async () => {
  outbox.add(answer(1, 3));
  once(server, (reply) => {
    outbox.add(answer(1, 9));
    return reply();
  });
  await outbox.send();
  assert.deepEqual(arrived().at(-1), [1, 9]);
  assert.deepEqual(outbox.pending, []);
});

test("after a lost reply the very same answer goes again, before the next", async () => {
  outbox.add(answer(1, 3));
  outbox.add(answer(2, 4));
  once(server, lostReply);
  await outbox.send();
  assert.equal(outbox.problem, "waiting");
  await new Outbox(session).send();
  assert.deepEqual(server.received[1], server.received[0]);
  assert.deepEqual(arrived().flat(), [1, 3, 1, 3, 2, 4]);
});

test("a refused answer stays, and holds up no other", async () => {
  server.answer = ({ id }) => (id === 1 ? refusal(409, "Revealed") : { saved: true });
  outbox.add(answer(1, 3));
  outbox.add(answer(2, 4));
  await outbox.send();
  assert.deepEqual([outbox.pending, outbox.refused[0].refusal], [[], "Revealed"]);
  assert.deepEqual(arrived().at(-1), [2, 4]);
});

test("with full storage it says so, and still sends everything in order", async () => {
  outbox.add(answer(1, 3));
  localStorage.isFull = true;
  outbox.add(answer(2, 4));
  outbox.add(answer(1, 5));
  assert.equal(outbox.isDurable, false);
  await outbox.send();
  assert.deepEqual(arrived().flat(), [1, 3, 2, 4, 1, 5]);
  const [first, second, third] = server.received.map(({ tap }) => tap);
  assert.ok(first < second && second < third);
  assert.deepEqual(new Outbox(session).pending, []);
});
