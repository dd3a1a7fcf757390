// One subject at a time.

import {
  answer, chosenOption, currentAnswers, followSubjects, isAnswered, isBlank, isComplete, isDone,
  questions, subjects, takeBack, watch,
} from "./answers.js";
import { outbox, setText, state } from "./session.js";

const byId = (id) => document.getElementById(id);
const [card, end, note, next] = ["card", "end", "note", "next"].map(byId);
const fieldsets = [...card.querySelectorAll("fieldset")];
const DOUBLE_TAP_MS = 600;

let endPosition = subjects.length;
let shownId;
let position = startingPosition();
let settling;
let severityOpenOn;

const current = () => currentAnswers().get(subjects[position].id);

function firstUndone() {
  const answers = currentAnswers();
  return subjects.findIndex(({ id }) => !isDone(answers.get(id)));
}

function startingPosition() {
  if (state.kind === "after") return 0;
  if (location.hash === "#last") return endPosition - 1;
  const query = new URLSearchParams(location.search);
  const asked = subjects.findIndex(({ id }) => String(id) === query.get("at"));
  return [asked, firstUndone(), query.has("page") ? 0 : endPosition].find((index) => index >= 0);
}

/** A further cause shows the severity that was given, and does not ask for it again. */
function drawSeverity(shown) {
  const given = byId("severity-given");
  if (!given) return;
  if (shown.id !== shownId) severityOpenOn = undefined;
  if (!isAnswered(shown, state.sharedKey)) severityOpenOn = shown.id;
  fieldsets[0].hidden = shown.isFurtherCause && severityOpenOn !== shown.id;
  given.hidden = !fieldsets[0].hidden;
  const option = chosenOption(shown, questions[0]);
  setText(given.querySelector("strong"), [option?.label ?? "✓", option?.description].filter(Boolean).join(" · "));
  card.classList.toggle("chain", Boolean(shown.failure));
}

function drawCard(shown) {
  drawSeverity(shown);
  shownId = shown.id;
  for (const part of card.querySelectorAll("[data-subject]")) {
    part.hidden = part.dataset.subject !== String(shown.id);
  }
  questions.forEach((question, index) => {
    const code = chosenOption(shown, question)?.code;
    for (const radio of fieldsets[index].elements) radio.checked = radio.value === code;
    fieldsets[index].disabled = shown.locked;
  });
  if (note && document.activeElement !== note) note.value = shown.values.note ?? "";
  const isCarriedOver = !shown.started && isComplete(shown);
  byId("from-earlier").hidden = !isCarriedOver;
  byId("not-shown").hidden = !shown.hidden.length;
  byId("reworded").hidden = !shown.reworded;
  byId("withdrawn").hidden = !shown.withdrawn;
  byId("clear").hidden = shown.locked || !shown.started || (isBlank(shown) && !shown.withdrawn);
  if (byId("withdraw")) byId("withdraw").hidden = !shown.earlier || shown.withdrawn;
  setText(next, next.dataset[isCarriedOver ? "keep" : isDone(shown) ? "next" : "skip"]);
  next.classList.toggle("primary", isComplete(shown));
  if (byId("back")) byId("back").disabled = position === 0 && !end.dataset.previous;
}

function drawEnd() {
  const isUnsent = outbox.pending.length + outbox.refused.length > 0;
  if (end.dataset.leave && !isUnsent) location.assign(end.dataset.leave);
  const isSkipped = firstUndone() >= 0 || "more" in end.dataset;
  const outcome = isUnsent ? "unsent" : isSkipped ? "skipped" : "finished";
  const hadFocus = end.contains(document.activeElement) && document.activeElement.matches("h2");
  for (const part of end.querySelectorAll("[data-when]")) part.hidden = part.dataset.when !== outcome;
  if (byId("next-steps")) byId("next-steps").hidden = isUnsent;
  if (hadFocus) focusHeading();
}

function draw(answers) {
  card.hidden = position === endPosition;
  end.hidden = position !== endPosition;
  if (position === endPosition) drawEnd();
  else drawCard(answers.get(subjects[position].id));
}

function focusHeading() {
  const heading = position === endPosition ? "[data-when]:not([hidden]) h2" : "h2:not([hidden])";
  (position === endPosition ? end : card).querySelector(heading)?.focus({ preventScroll: true });
}

function goTo(index) {
  position = index;
  note?.blur();
  draw(currentAnswers());
  focusHeading();
  if (position === endPosition) window.scrollTo(0, 0);
  else showCard();
}

/** On a phone the page's header would push the higher levels out of sight, and so out of mind. */
function showCard() {
  const isCramped = matchMedia("(max-width: 40rem)").matches && !outbox.refused.length;
  if (isCramped || card.getBoundingClientRect().top < 0) card.scrollIntoView();
}

const isSettling = () => next.getAttribute("aria-disabled") === "true";

/** The second half of a double tap would pass the card that the first half brought up. */
function letSettle() {
  next.setAttribute("aria-disabled", "true");
  clearTimeout(settling);
  settling = setTimeout(endSettling, DOUBLE_TAP_MS);
}

const endSettling = () => next.removeAttribute("aria-disabled");

/** Cards differ in height, so that half may also land on a level or a link. */
function dropSecondTap(event) {
  if (!isSettling() || event.detail < 2) return;
  event.preventDefault();
  event.stopPropagation();
}

async function leaveFor(url) {
  await outbox.send();
  if (!outbox.pending.length) location.assign(url);
}

/** After a tap, bring what comes next under the thumb. Arrow keys must not scroll away. */
function scrollOn() {
  const shown = current();
  const open = fieldsets.find((_, index) => !isAnswered(shown, questions[index].key));
  const barTop = card.querySelector(".card-bar").getBoundingClientRect().top;
  const box = open?.getBoundingClientRect();
  if (!box || (box.top >= 0 && box.bottom <= barTop)) return;
  const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  open.scrollIntoView({ behavior: isCalm ? "auto" : "smooth" });
}

fieldsets.forEach((fieldset, index) => {
  const { key, options } = questions[index];
  fieldset.addEventListener("click", ({ target, detail: clicks }) => {
    if (!target.matches("input")) return;
    const { value } = options.find((option) => option.code === target.value);
    answer(subjects[position].id, { [key]: value });
    endSettling();
    if (clicks) scrollOn();
  });
});

note?.addEventListener("input", () => answer(subjects[position].id, { note: note.value }));

card.addEventListener("submit", (event) => {
  event.preventDefault();
  if (isSettling()) return;
  letSettle();
  const shown = current();
  const final = state.kind === "after";
  if (isComplete(shown) && !shown.locked && (final || !shown.started)) answer(shown.id, {}, { final });
  goTo(position + 1);
  if (position === endPosition && "moreFollows" in end.dataset) leaveFor(end.dataset.more);
});

byId("severity-given")?.querySelector("button").addEventListener("click", () => {
  severityOpenOn = shownId;
  draw(currentAnswers());
  (fieldsets[0].querySelector(":checked") ?? fieldsets[0].elements[0]).focus();
});
byId("clear").addEventListener("click", () => {
  takeBack(subjects[position].id);
  goTo(position);
});
byId("withdraw")?.addEventListener("click", ({ target }) => {
  if (!window.confirm(target.dataset.question)) return;
  takeBack(subjects[position].id, { withdraw: true });
  goTo(position);
});
byId("back")?.addEventListener("click", () =>
  position ? goTo(position - 1) : leaveFor(end.dataset.previous),
);
byId("resume")?.addEventListener("click", () =>
  firstUndone() >= 0 ? goTo(firstUndone()) : leaveFor(end.dataset.more),
);
byId("review").addEventListener("click", () => goTo(0));

window.addEventListener("click", dropSecondTap, true);

followSubjects((page, added) => {
  const ofChains = [...card.querySelectorAll(".causes, .judged-by")].map(({ id }) => `#${id}`);
  for (const part of [".subject-bar", "#subjects", ...ofChains]) {
    card.querySelector(part).replaceChildren(...page.querySelector(part).children);
  }
  for (const name of ["more", "moreFollows", "previous"]) {
    const value = page.getElementById("end").dataset[name];
    if (value === undefined) delete end.dataset[name];
    else end.dataset[name] = value;
  }
  const wasAtEnd = position === endPosition;
  endPosition = subjects.length;
  const index = subjects.findIndex(({ id }) => id === (wasAtEnd ? added[0]?.id : shownId));
  if (index < 0 && wasAtEnd) position = endPosition;
  else if (index >= 0 && !wasAtEnd) position = index;
  else {
    // Another card comes up unasked, so the reader is taken to the notice that says why.
    goTo(index >= 0 ? index : Math.min(position, endPosition));
    window.scrollTo(0, 0);
  }
});

watch(draw);
if (position !== endPosition) showCard();
