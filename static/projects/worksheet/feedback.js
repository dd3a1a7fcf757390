// The line that says whether everything is saved, and what to do about a refused edit.

import { attempt, bringBack, news, undo, undoSteps } from "./commands.js";
import { isShowingDetails, openDetails } from "./details.js";
import { visit } from "./grid.js";
import { columns, config, headOf, rows, texts } from "./state.js";
import { link, refresh, save } from "./sync.js";

const byId = (id) => document.getElementById(id);
const template = byId("problem-template").content.firstElementChild;
let shownProblem;
let hasSaved = false;

function saveState() {
  hasSaved ||= link.busy > 0;
  if (link.failure) return [link.failure.status === 401 ? texts.signedOut : texts.waiting, true];
  if (link.busy) return [texts.saving, false];
  if (rows.some((row) => row.problem)) return [texts.unsaved, true];
  if (rows.some((row) => row.lacksName)) return [texts.needsName, true];
  const [part] = rows.filter((row) => row.isDirty).flatMap((row) => row.incomplete);
  if (part) return [part === "action" ? texts.needsAction : texts.needsFactors, true];
  return [hasSaved ? texts.saved : "", false];
}

function say(element, text, isError) {
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle("text-danger", isError);
}

export function drawFeedback() {
  say(byId("save-state"), ...saveState());
  say(byId("news"), news.text, news.isError);
  byId("sign-in").hidden = link.failure?.status !== 401;
  byId("undo").hidden = undoSteps.length === 0 || isShowingDetails();
  const row = rows.find(({ problem }) => problem);
  if (row?.problem === shownProblem) return;
  shownProblem = row?.problem;
  byId("problems").replaceChildren(...(row ? [notice(row)] : []));
}

function notice(row) {
  const { message, field, code, theirs } = row.problem;
  const element = template.cloneNode(true);
  const place = [headOf(row)?.get("ref"), columns[field]?.label];
  element.querySelector("strong").textContent = place.filter(Boolean).join(" · ");
  element.querySelector("span").textContent = message;
  const choices = code === "stale" ? conflictChoices(row, field, theirs) : refusalChoices(row);
  for (const button of element.querySelectorAll("button")) {
    const choose = choices[button.dataset.choice];
    if (choose) button.addEventListener("click", choose);
    else button.remove();
  }
  return element;
}

function settle(row) {
  row.problem = null;
  save();
}

function conflictChoices(row, field, theirs) {
  return {
    mine() {
      row.edits[field].expected = theirs;
      settle(row);
    },
    theirs() {
      delete row.edits[field];
      row.values[field] = theirs;
      settle(row);
    },
  };
}

function refusalChoices(row) {
  const { field, code } = row.problem;
  const isDeleted = code === "not_found" && row.id !== null;
  const show = isShowingDetails() ? openDetails : visit;
  const readAgain = () => {
    config.mark = undefined;
    return refresh(() => false);
  };
  return {
    mine: code === "reworded" && (() => readAgain().then(() => settle(row))),
    restore: isDeleted && (() => attempt(() => bringBack(headOf(row))).then(() => settle(row))),
    show: () => show(row, field in columns ? field : (Object.keys(row.edits)[0] ?? "name")),
    discard() {
      if (field in row.edits) delete row.edits[field];
      else row.edits = {};
      settle(row);
    },
  };
}

byId("undo").addEventListener("click", undo);
