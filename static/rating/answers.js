// The answers on this page: what the server holds, overlaid with what waits in the outbox.

import { outbox, setText, state } from "./session.js";

const TYPING_PAUSE_MS = 600;

export const { questions, subjects } = state;
const subjectById = new Map(subjects.map((subject) => [subject.id, subject]));

const isOfThisPage = (entry) =>
  entry.kind === state.kind && entry.round === state.round && entry.paperOf === state.paperOf;

function withEntry(answer, { values }) {
  return {
    ...answer,
    values: { ...answer.values, ...values },
    hidden: answer.hidden.filter((key) => !(key in values)),
    started: true,
  };
}

/** Each subject as the reader should see it, by id. */
export function currentAnswers() {
  const answers = new Map(subjectById);
  for (const entry of outbox.pending.filter(isOfThisPage)) {
    const answer = answers.get(entry.id);
    if (answer) answers.set(entry.id, { ...withEntry(answer, entry), unsent: true });
  }
  return answers;
}

export const isAnswered = (answer, key) => answer.values[key] != null || answer.hidden.includes(key);
export const isComplete = (answer) => questions.every(({ key }) => isAnswered(answer, key));
export const isDone = (answer) => answer.started && isComplete(answer);
export const chosenOption = (answer, { key, options }) =>
  options.find((option) => option.value === answer.values[key]);

/** Save `values` for a subject. With none, the last round's answers are kept for this one. */
export function answer(id, values, { final = false } = {}) {
  const summary = {};
  for (const question of questions.filter(({ key }) => key in values)) {
    summary[question.key] = `${question.name}: ${chosenOption({ values }, question)?.label ?? "–"}`;
  }
  if ("note" in values) summary.note = values.note;
  const { kind, round, paperOf } = state;
  const { label } = subjectById.get(id);
  const delayMs = values.note ? TYPING_PAUSE_MS : 0;
  outbox.add({ kind, round, paperOf, id, values, final, label, summary }, delayMs);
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

outbox.addEventListener("saved", ({ detail: entry }) => {
  const saved = isOfThisPage(entry) && subjectById.get(entry.id);
  if (saved) subjectById.set(entry.id, withEntry(saved, entry));
});
