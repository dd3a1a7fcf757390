import { drawDetails, isShowingDetails, saveDetails, startDetails } from "./details.js";
import { isEditing, saveTyping } from "./editor.js";
import { drawFeedback } from "./feedback.js";
import { goTo, keepCursor, startGrid, visit } from "./grid.js";
import { changed, config, events, fields, recoverUnsaved, rows } from "./state.js";
import { link, refresh, save } from "./sync.js";
import { compact, render } from "./view.js";

const REFRESH_MS = 2500;

const isInUse = () => isEditing() || isShowingDetails();
const hasUnsaved = () => rows.some((row) => row.isDirty);

function saveOpenBoxes({ type }) {
  saveTyping({ isDone: type === "beforeunload" });
  saveDetails();
}

function guardLeaving() {
  let isSigningIn = false;
  // A link waits for the save that leaving the cell has just begun.
  document.addEventListener("click", async (event) => {
    const anchor = event.target.closest("a[href]:not([target])");
    isSigningIn = anchor?.id === "sign-in";
    if (!anchor || !link.busy || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    await save();
    location.assign(anchor.href);
  });
  window.addEventListener("beforeunload", (event) => {
    saveOpenBoxes(event);
    if (hasUnsaved() && !isSigningIn) event.preventDefault();
  });
  document.addEventListener("visibilitychange", saveOpenBoxes);
}

async function keepFresh() {
  if (!document.hidden && !isInUse() && !link.busy && !link.failure) await refresh(isInUse);
  setTimeout(keepFresh, REFRESH_MS);
}

events.addEventListener("change", () => {
  render();
  keepCursor();
  drawDetails();
  drawFeedback();
});
compact.addEventListener("change", changed);
window.addEventListener("online", save);
const addRow = document.getElementById("add-row");
addRow?.addEventListener("click", () => visit(rows.at(-1), "name"));
addRow?.removeAttribute("disabled"); // until now a press, and the typing after it, would be lost

startGrid();
startDetails();
guardLeaving();
recoverUnsaved();
if (hasUnsaved()) save();
else changed();

const wanted = rows.findIndex((row) => row.id === config.focusId);
if (config.focusId || rows.length === 1) goTo(Math.max(wanted, 0), fields.indexOf("name"));
setTimeout(keepFresh, REFRESH_MS);
