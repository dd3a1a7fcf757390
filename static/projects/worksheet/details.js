// One row as a form, with its photos and commands. On a phone this is how rows are edited.

import { addToCatalogue, adopt, deleteRows, insertAbove, move, write } from "./commands.js";
import { drawPhotos, startPhotos } from "./photos.js";
import { changed } from "./state.js";
import { suggestUnder } from "./suggestions.js";
import { fitHeight, proposedBy } from "./view.js";

const dialog = document.getElementById("details");
const feedback = document.getElementById("feedback");
const inputs = [...dialog.querySelectorAll("textarea")];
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
  const typed = inputs.filter((input) => row && input.value !== seen.get(input));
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
    input.readOnly = !row.editable;
    input.setAttribute("aria-invalid", row.problem?.field === input.dataset.field);
  }
  dialog.querySelector("[data-part=proposer]").textContent = proposedBy(row);
  dialog.querySelector(".row-commands").hidden = !row.editable || row.isBlank;
  dialog.querySelector("[data-command=catalogue]")?.toggleAttribute("disabled", row.id === null);
  drawPhotos(row);
}

function run(command) {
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
