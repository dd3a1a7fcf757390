// The text box that opens in a cell.

import { suggestFrom } from "../../js/suggestions.js";
import { choicesFor, interpret, labelOf, whyRefused } from "./cells.js";
import { adopt, tell, write } from "./commands.js";
import { columns, fields, texts } from "./state.js";
import { suggestUnder } from "./suggestions.js";
import { cellAt, fitHeight } from "./view.js";

let open = null;

export const isEditing = () => open !== null;

/** Save what is typed so far, and leave the box open. */
export function saveTyping({ isDone = false } = {}) {
  if (!open) return;
  const { row, field, input, seen } = open;
  if (columns[field].choices.length && !isDone) return; // the 1 of a 10 is no answer yet
  open.seen = input.value;
  write([{ row, field, value: input.value, seen }]);
}

export function closeEditor({ keep = true } = {}) {
  if (!open) return;
  if (keep) saveTyping({ isDone: true });
  const { input } = open;
  open = null;
  const cell = input.parentElement;
  if (document.activeElement === input) cell.focus();
  cell.replaceChildren(cell.firstElementChild); // the suggestions go too
}

/** With `replace` the box starts empty. `onLeave` gets the key that finished the edit. */
export function openEditor(row, column, { replace, onLeave }) {
  const field = fields[column];
  const input = Object.assign(document.createElement("textarea"), { id: "editor", rows: 1 });
  input.value = replace ? "" : labelOf(field, row.get(field));
  input.setAttribute("aria-labelledby", `column-${field}`);
  open = { row, field, input, seen: row.get(field) };

  if (field === "name") {
    suggestUnder(input, (hazard) => {
      const { seen } = open;
      closeEditor({ keep: false });
      adopt(row, hazard, seen);
    });
  }
  if (columns[field].choices.length) {
    const onPick = ({ name }) => {
      input.value = name;
      closeEditor();
    };
    const offer = { label: texts.choices, choicesFor: (typed) => choicesFor(field, typed) };
    suggestFrom(offer, input, onPick);
  }
  input.addEventListener("input", () => fitHeight(input));
  input.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.isComposing) return;
    if (event.key === "Enter" && event.altKey) {
      input.setRangeText("\n", input.selectionStart, input.selectionEnd, "end");
      fitHeight(input);
    } else if (event.key === "Escape") {
      closeEditor({ keep: false });
    } else if (event.key === "Tab" || (event.key === "Enter" && !event.shiftKey)) {
      if (interpret(field, input.value) === null) {
        tell(whyRefused(field, input.value), true);
        input.select();
      } else {
        closeEditor();
        onLeave(event);
      }
    } else return;
    event.preventDefault();
  });
  // Going to another window, perhaps to copy something, leaves the box open.
  input.addEventListener("blur", () =>
    document.activeElement === input ? saveTyping() : closeEditor(),
  );
  cellAt(row, column).append(input);
  fitHeight(input);
  input.focus();
  if (columns[field].kind !== "text") input.select();
}
