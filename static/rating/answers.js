// The answers on this page: what the server holds, overlaid with what waits in the outbox.

import { shareSeverity } from "./chains.js";
import { outbox, setText, sheet, state } from "./session.js";

const TYPING_PAUSE_MS = 600;
const MOST_CHANGES_SHOWN = 5;

export const { questions, subjects } = state;
const subjectById = new Map(subjects.map((subject) => [subject.id, subject]));

const isOfThisPage = (entry) =>
  entry.kind === state.kind && entry.round === state.round && entry.paperOf === state.paperOf;

function withEntry(answer, { values, withdraw }) {
  const changed = {
    ...answer,
    values: { ...answer.values, ...values },
    hidden: answer.hidden.filter((key) => !(key in values)),
    started: true,
    withdrawn: questions.some(({ key }) => key in values) ? Boolean(withdraw) : answer.withdrawn,
  };
  const { earlier } = answer;
  if (!earlier || changed.withdrawn || !isBlank(changed)) return changed;
  const hidden = [...changed.hidden, ...earlier.hidden];
  return { ...changed, values: { ...changed.values, ...earlier.values }, hidden, started: false };
}

function apply(answers, entry, marks) {
  const answer = answers.get(entry.id);
  if (!answer) return;
  answers.set(entry.id, { ...withEntry(answer, entry), ...marks });
  shareSeverity(answers, entry, state.sharedKey, questions.map(({ key }) => key));
}

/** Each subject as the reader should see it, by id. */
export function currentAnswers() {
  const answers = new Map(subjectById);
  for (const entry of outbox.pending.filter(isOfThisPage)) apply(answers, entry, { unsent: true });
  return answers;
}

export const isAnswered = (answer, key) => answer.values[key] != null || answer.hidden.includes(key);
export const isComplete = (answer) => questions.every(({ key }) => isAnswered(answer, key));
export const isBlank = (answer) => !questions.some(({ key }) => isAnswered(answer, key));
export const isDone = (answer) => answer.withdrawn || (answer.started && isComplete(answer));
export const chosenOption = (answer, { key, options }) =>
  options.find((option) => option.value === answer.values[key]);

/** Save `values` for a subject. With none, the last round's answers are kept for this one. */
export function answer(id, values, { final = false, withdraw = false } = {}) {
  const summary = {};
  for (const question of questions.filter(({ key }) => key in values)) {
    summary[question.key] = `${question.name}: ${chosenOption({ values }, question)?.label ?? "–"}`;
  }
  if ("note" in values) summary.note = values.note;
  const { kind, round, paperOf } = state;
  const { label, basis } = subjectById.get(id);
  const delayMs = values.note ? TYPING_PAUSE_MS : 0;
  outbox.add({ kind, round, paperOf, id, values, final, withdraw, basis, label, summary }, delayMs);
}

/** The earlier round's answers then count again, unless `withdraw` takes those back too. */
export const takeBack = (id, options) =>
  answer(id, Object.fromEntries(questions.map(({ key }) => [key, null])), options);

/** Call `redraw(page, added)` once `subjects` has followed a change to the worksheet. */
export function followSubjects(redraw) {
  sheet.addEventListener("change", ({ detail }) => {
    const known = new Map(subjectById);
    const added = detail.subjects.filter(({ id }) => !known.has(id));
    subjectById.clear();
    for (const fresh of detail.subjects) {
      const { id, label, basis, failure, isFurtherCause } = fresh;
      const old = known.get(id);
      const isReworded = Boolean(old) && old.basis !== basis;
      if (isReworded) tell("reworded", fresh);
      // This page's own answers may be newer, and a paper form's are not sent back at all.
      const kept = old?.failure === failure ? old : fresh;
      subjectById.set(id, { ...kept, label, basis, isFurtherCause, reworded: isReworded || old?.reworded });
      known.delete(id);
    }
    for (const subject of added) tell("added", subject);
    for (const subject of known.values()) tell("removed", subject);
    subjects.splice(0, subjects.length, ...detail.subjects);
    document.getElementById("pages")?.replaceWith(detail.page.getElementById("pages"));
    redraw(detail.page, added);
    outbox.dispatchEvent(new Event("change"));
  });
}

function tell(what, { label }) {
  const notice = document.getElementById("sheet-changed");
  const line = document.createElement("li");
  line.textContent = `${notice.dataset[what]} ${label}`;
  const list = notice.querySelector("ul");
  list.replaceChildren(...[...list.children, line].slice(-MOST_CHANGES_SHOWN));
  notice.hidden = false;
}

/** Call `draw` with the current answers, now and after every change. */
export function watch(draw) {
  const redraw = () => {
    const answers = currentAnswers();
    showTally(answers);
    draw(answers);
  };
  outbox.addEventListener("change", redraw);
  window.addEventListener("storage", redraw);
  redraw();
}

function showTally(answers) {
  const tally = document.getElementById("tally");
  if (!tally) return;
  const done = state.doneElsewhere + [...answers.values()].filter(isDone).length;
  const format = new Intl.NumberFormat(document.documentElement.lang).format;
  const text = tally.dataset.text.replace("{done}", format(done));
  setText(tally, text.replace("{total}", format(state.total)));
  Object.assign(document.getElementById("tally-bar"), { max: state.total, value: done });
}

// Another tab would otherwise go on showing an answer that has been replaced.
const otherTabs = new BroadcastChannel(`fmea.saved.${state.seat}`);
const lastTaps = new Map();

/** Two tabs may send the same entry, and the slower must not bring it back over a later one. */
function takeSaved(entry) {
  const key = `${entry.device}.${entry.id}`;
  if (!isOfThisPage(entry) || entry.tap <= lastTaps.get(key)) return;
  lastTaps.set(key, entry.tap);
  apply(subjectById, entry);
}

outbox.addEventListener("saved", ({ detail: entry }) => {
  takeSaved(entry);
  otherTabs.postMessage(entry);
});
otherTabs.addEventListener("message", ({ data: entry }) => {
  takeSaved(entry);
  outbox.dispatchEvent(new Event("change"));
});
