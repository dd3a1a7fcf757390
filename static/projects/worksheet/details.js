// One row as a form, with its photos and commands. On a phone this is how rows are edited.

import { drawScore, hintOf } from "./cells.js";
import {
  addCause, addToCatalogue, adopt, deleteRows, duplicate, insertAbove, move, write,
} from "./commands.js";
import { drawPhotos, startPhotos } from "./photos.js";
import { addLine, changed, config, headOf, texts } from "./state.js";
import { suggestUnder } from "./suggestions.js";
import { fitHeight, proposedBy } from "./view.js";

const dialog = document.getElementById("details");
const feedback = document.getElementById("feedback");
const inputs = [...dialog.querySelectorAll("[data-field]")];
const inputOf = (field) => inputs.find((input) => input.dataset.field === field);
/** What each box held before the person typed in it. */
const seen = new Map();
let row = null;

export const isShowingDetails = () => dialog.open;

export function openDetails(chosen, field) {
  saveDetails();
  row = chosen;
  dialog.append(feedback); // a modal dialog would hide it
  if (!dialog.open) dialog.showModal();
  changed();
  inputs.forEach(fitHeight);
  dialog.scrollTop = 0;
  if (field || row.isBlank) inputOf(field || "name")?.focus();
}

export function saveDetails() {
  // A date that is half typed reads as empty.
  const isTyped = (input) => input.value !== seen.get(input) && !input.validity.badInput;
  const typed = inputs.filter((input) => row && isTyped(input));
  const cells = typed.map((input) => ({
    row,
    field: input.dataset.field,
    value: input.value,
    seen: seen.get(input),
  }));
  for (const input of typed) seen.set(input, input.value);
  write(cells);
}

export function drawDetails() {
  if (!dialog.open) return;
  for (const input of inputs) {
    const value = row.get(input.dataset.field);
    const isBeingTypedIn = seen.has(input) && input.value !== seen.get(input);
    if (!isBeingTypedIn) {
      if (input.value !== value) {
        input.value = value;
        fitHeight(input);
      }
      seen.set(input, input.value);
    }
    const isLocked = !row.canEdit(input.dataset.field);
    if (input.matches("select")) {
      input.disabled = isLocked;
      const hint = hintOf(row, input.dataset.field);
      input.options[0].textContent = hint && !isLocked ? `– (${hint})` : hint || "–";
    } else input.readOnly = isLocked;
    input.setAttribute("aria-invalid", row.problem?.field === input.dataset.field);
  }
  dialog.querySelector("[data-part=proposer]").textContent = proposedBy(row);
  dialog.querySelector(".row-commands").hidden = !row.editable || row.isBlank || row.isLine;
  dialog.querySelector("[data-command=cause]")?.toggleAttribute("hidden", !row.owners);
  drawAssessment();
  dialog.querySelector("[data-command=catalogue]")?.toggleAttribute("disabled", row.id === null);
  drawPhotos(row);
}

function drawAssessment() {
  const part = (name) => dialog.querySelector(`[data-part=${name}]`);
  const head = headOf(row) ?? row;
  part("failure-mode").hidden = row.isLine;
  part("of").textContent = row.isLine ? `${head.get("ref")} · ${head.get("name")}` : "";
  for (const field of ["score", "outcome"]) if (part(field)) drawScore(part(field), row, field);
  const isAsked = row.action.outcome || row.action.open.some((field) => field.startsWith("after."));
  part("after").hidden = !isAsked;
  part("action-page").hidden = row.action.id === null;
  part("action-page").href = `${config.planUrl}${row.action.id}/`;
  part("another").hidden = head.action.id === null || !config.blankAction.open.length;
  const others = [head, ...head.lines].filter((line) => line !== row && line.get("action.text"));
  const look = JSON.stringify(others.map((line) => [line.key, line.get("action.text")]));
  if (part("others").dataset.look !== look) {
    part("others").dataset.look = look;
    part("others").replaceChildren(...others.map(linkTo));
  }
  for (const button of dialog.querySelectorAll("[data-command^=duplicate]")) {
    button.disabled = row.id === null || (button.dataset.command !== "duplicate" && !row.values.item);
  }
}

function linkTo(line) {
  const button = Object.assign(document.createElement("button"), { type: "button" });
  button.className = "button small";
  button.textContent = line.get("action.text");
  button.addEventListener("click", () => openDetails(line, "action.text"));
  return button;
}

async function openCopy(item) {
  const copy = await duplicate(row, item);
  if (copy && item === undefined) openDetails(copy, "name");
  else if (copy) dialog.close();
}

function run(command) {
  if (command === "another") return openDetails(addLine(headOf(row)), "action.text");
  if (command === "cause") return addCause(row).then((cause) => cause && openDetails(cause, "cause"));
  if (command === "duplicate") return openCopy();
  if (command === "duplicate-item") {
    const item = prompt(texts.copyName, `${row.values.item} 2`);
    return item !== null && openCopy(item);
  }
  if (command === "catalogue") return addToCatalogue(row);
  if (command === "insert") return openDetails(insertAbove(row));
  if (command !== "delete") return move(row, command);
  deleteRows([row]);
  dialog.close();
}

export function startDetails() {
  const name = inputOf("name");
  suggestUnder(name, (hazard) => {
    name.value = seen.get(name);
    adopt(row, hazard, seen.get(name));
  });
  for (const input of inputs) {
    input.addEventListener("input", () => fitHeight(input));
    input.addEventListener("blur", saveDetails);
  }
  // An arrow key passes through other choices on its way, so that one is saved on leaving.
  let isByKey = false;
  dialog.addEventListener("keydown", () => (isByKey = true));
  dialog.addEventListener("pointerdown", () => (isByKey = false));
  dialog.addEventListener("change", ({ target }) => {
    if (target.matches("select") && !isByKey) saveDetails();
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target.dataset.command) run(target.dataset.command);
  });
  dialog.addEventListener("close", () => {
    if (dialog.open) return; // the event comes late, and another row may be open by then
    saveDetails();
    document.getElementById("feedback-home").append(feedback);
  });
  startPhotos(() => row);
}
