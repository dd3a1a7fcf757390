// The keyboard grid, which also takes paper forms.

import {
  answer, chosenOption, currentAnswers, followSubjects, isAnswered, isBlank, isComplete, isDone,
  questions, takeBack, watch,
} from "./answers.js";
import { setText, state } from "./session.js";

const grid = document.getElementById("grid");
const error = document.getElementById("grid-error");
let rows = [...grid.tBodies[0].rows];
let levelCells = [...grid.querySelectorAll("input[data-question]")];

const SECOND_KEY_MS = 1000;

// What the focused cell held, and a "1" that waits in it for a possible "0".
let onEntering;
let firstKey = null;
// The focused cell holds only the start of a level, such as the "0." of "0.5".
let isUnfinished = false;

/** A decimal comma and a point are the same key, and ".5" is "0.5". */
const plain = (code) => code.trim().replace(",", ".").replace(/^\./, "0.");

const idOf = (element) => Number(element.closest("tr").dataset.subject);
const questionOf = (input) => questions.find(({ key }) => key === input.dataset.question);
const cellsOf = (row) => [...row.querySelectorAll("input")];

function rowState(shown) {
  if (shown.locked) return "locked";
  if (shown.unsent) return "unsent";
  if (shown.withdrawn) return "withdrawn";
  if (isDone(shown)) return "saved";
  if (isComplete(shown)) return "earlier";
  return isBlank(shown) || (shown.borrows && !shown.earlier) ? null : "partial";
}

function drawCell(input, shown) {
  const question = questionOf(input);
  const option = question && chosenOption(shown, question);
  const isHidden = shown.hidden.includes(question?.key ?? "note");
  input.disabled = shown.locked || (shown.severity_locked && question?.key === state.sharedKey);
  input.placeholder = isHidden ? "✓" : "";
  input.title = isHidden ? grid.dataset.hidden : "";
  if (question) setText(input.nextSibling, option && option.label !== option.code ? option.label : "");
  if (input === document.activeElement) return;
  input.value = (question ? option?.code : shown.values.note) ?? "";
}

function draw(answers) {
  for (const row of rows) {
    const shown = answers.get(idOf(row));
    for (const input of cellsOf(row)) drawCell(input, shown);
    const name = rowState(shown);
    for (const mark of row.querySelectorAll("[data-when]")) mark.hidden = mark.dataset.when !== name;
    row.querySelector("[data-withdraw]").hidden = !shown.earlier || shown.withdrawn;
    row.classList.toggle("reworded", Boolean(shown.reworded));
  }
}

function showLegend(input) {
  for (const legend of document.querySelectorAll("[data-legend]")) {
    const isCurrent = legend.dataset.legend === input.dataset.question;
    legend.classList.toggle("current", isCurrent);
    for (const level of legend.querySelectorAll("[data-code]")) {
      level.classList.toggle("chosen", plain(level.dataset.code) === plain(input.value));
    }
  }
}

function setInvalid(input, isInvalid) {
  input.setAttribute("aria-invalid", isInvalid);
  setText(error, isInvalid ? grid.dataset.invalid : "");
}

/** A further cause's severity is given already. The arrows still reach it. */
function isAsked(cell, answers) {
  const shown = answers.get(idOf(cell));
  const isShared = shown.isFurtherCause && cell.dataset.question === state.sharedKey;
  return !cell.disabled && !(isShared && isAnswered(shown, state.sharedKey));
}

/** On to the next level, in this row or the next; notes are reached by Tab or the arrows. */
function moveOn(input) {
  const follows = (cell) => input.compareDocumentPosition(cell) & Node.DOCUMENT_POSITION_FOLLOWING;
  const answers = currentAnswers();
  const target = levelCells.find((cell) => follows(cell) && isAsked(cell, answers));
  if (target) target.focus();
  else input.select();
}

function moveDown(input, step) {
  const row = input.closest("tr");
  const column = cellsOf(row).indexOf(input);
  const onward = step > 0 ? rows.slice(rows.indexOf(row) + 1) : rows.slice(0, rows.indexOf(row)).reverse();
  onward.map((other) => cellsOf(other)[column]).find((cell) => !cell.disabled)?.focus();
}

function moveAcross(input, step) {
  const cells = cellsOf(input.closest("tr"));
  cells[cells.indexOf(input) + step]?.focus();
}

const savedIn = (input) => currentAnswers().get(idOf(input)).values[input.dataset.question] ?? null;

function settleFirstKey({ save }) {
  if (!firstKey) return;
  const { timer, id, values } = firstKey;
  clearTimeout(timer);
  firstKey = null;
  if (save) answer(id, values);
}

/** A key that is no level changes nothing, and nor does rubbing it out. */
function typeLevel(input) {
  const { key, options } = questionOf(input);
  const typed = plain(input.value);
  const option = options.find(({ code }) => plain(code) === typed);
  const mayGoOn = options.some(({ code }) => plain(code) !== typed && plain(code).startsWith(typed));
  const wasInvalid = isUnfinished || input.getAttribute("aria-invalid") === "true";
  isUnfinished = !option && mayGoOn && typed !== "";
  const [id, values] = [idOf(input), { [key]: option?.value ?? null }];
  settleFirstKey({ save: false });
  setInvalid(input, !option && !isUnfinished && input.value !== "");
  if (option && mayGoOn) {
    // "1" may be the start of "10".
    firstKey = { id, values, timer: setTimeout(settleFirstKey, SECOND_KEY_MS, { save: true }) };
  } else if (option || (input.value === "" && !wasInvalid)) {
    answer(id, values);
    onEntering = values[key];
  } else {
    // Only the first key of a slow "15" was a level, and nobody meant it.
    if (savedIn(input) !== onEntering) answer(id, { [key]: onEntering });
    if (!input.value) input.value = options.find(({ value }) => value === onEntering)?.code ?? "";
    if (!isUnfinished) input.select();
  }
  showLegend(input);
  if (option && !mayGoOn) moveOn(input);
}

function keepEarlierAnswers(id) {
  if (rowState(currentAnswers().get(id)) === "earlier") answer(id, {});
}

grid.addEventListener("input", ({ target }) => {
  if (questionOf(target)) typeLevel(target);
  else answer(idOf(target), { note: target.value });
});

grid.addEventListener("keydown", (event) => {
  const { target: input, key } = event;
  if (!input.matches("input") || event.altKey || event.ctrlKey || event.metaKey) return;
  const isLevel = Boolean(questionOf(input));
  if (key === "Enter") {
    if (event.repeat) return; // held down, it would keep row after row unseen
    if (isUnfinished) {
      setInvalid(input, true);
      return input.select();
    }
    settleFirstKey({ save: true });
    if (isLevel) onEntering = savedIn(input);
    if (input.dataset.question === questions.at(-1).key) keepEarlierAnswers(idOf(input));
    moveOn(input);
  } else if (key === "ArrowDown" || key === "ArrowUp") moveDown(input, key === "ArrowDown" ? 1 : -1);
  else if (key === "ArrowRight" && isLevel) moveAcross(input, 1);
  else if (key === "ArrowLeft" && (isLevel || input.selectionEnd === 0)) moveAcross(input, -1);
  else if (key === "Delete" && isLevel && input.placeholder) typeLevel(input);
  else return;
  event.preventDefault();
});

grid.addEventListener("focusin", ({ target }) => {
  if (!target.matches("input")) return;
  if (questionOf(target)) {
    target.select();
    onEntering = savedIn(target);
  }
  showLegend(target);
  const details = target.closest("tr").querySelector("template").content.cloneNode(true);
  document.getElementById("row-details").replaceChildren(details);
});

grid.addEventListener("focusout", ({ target }) => {
  if (!target.matches("input") || !currentAnswers().has(idOf(target))) return;
  settleFirstKey({ save: true });
  isUnfinished = false;
  setInvalid(target, false);
  drawCell(target, currentAnswers().get(idOf(target)));
});

grid.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  if (target.matches("[data-withdraw]")) {
    if (window.confirm(grid.dataset.withdrawQuestion)) takeBack(idOf(target), { withdraw: true });
    return;
  }
  keepEarlierAnswers(idOf(target));
  moveOn(cellsOf(target.closest("tr")).at(-1));
});

window.addEventListener("pagehide", () => settleFirstKey({ save: true }));

followSubjects((page) => {
  const focused = document.activeElement;
  const known = new Map(rows.map((row) => [row.dataset.subject, row]));
  rows = [...page.getElementById("grid").tBodies[0].rows].map((fresh) => {
    const row = known.get(fresh.dataset.subject);
    known.delete(fresh.dataset.subject);
    row?.cells[0].replaceWith(fresh.cells[0]);
    if (row) row.className = fresh.className;
    return row ?? fresh;
  });
  if (firstKey && known.has(String(firstKey.id))) settleFirstKey({ save: false });
  for (const row of known.values()) row.remove();
  const body = grid.tBodies[0];
  rows.forEach((row, index) => body.rows[index] === row || body.insertBefore(row, body.rows[index]));
  levelCells = [...grid.querySelectorAll("input[data-question]")];
  if (grid.contains(focused)) focused.focus();
});

watch(draw);
const answers = currentAnswers();
const isOpen = (cell) => isAsked(cell, answers) && !isDone(answers.get(idOf(cell)));
const start = levelCells.find(isOpen);
if (start) start.focus();
else showLegend(levelCells[0]);
