// Shows others' comments and edits, says when a round opens or is revealed, and follows the
// facilitator. It never leaves a page on which something is being written.

import { RequestError, request } from "../js/http.js";
import { redraw, watch } from "../js/live.js";
import { isLeaving } from "../rating/leaving.js";

const AS_PAGE = { method: "GET", headers: { Accept: "text/html" } };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const { url = "", heard, blind, shown = "", discussed: atFirst = "" } = byId("round-watch").dataset;
const wasBlind = blind !== undefined;

let discussed = atFirst;
let hasTyped = false;

function isWriting() {
  const comment = document.querySelector("#comments textarea");
  return (
    hasTyped ||
    (comment instanceof HTMLTextAreaElement && comment.value !== "") ||
    document.querySelector("main :is(textarea, select):focus, main form[data-refused]") !== null
  );
}

async function refresh() {
  try {
    const html = await request(location.href, AS_PAGE);
    redraw(new DOMParser().parseFromString(html, "text/html"));
    byId("subject-gone").hidden = true;
  } catch (error) {
    if (!(error instanceof RequestError) || error.retryable) throw error;
    byId("subject-gone").hidden = error.status !== 404;
  }
}

/**
 * Someone who went to read another failure mode is only offered the new one.
 * @param {string} next
 */
function follow(next) {
  const wasWithRoom = !shown || !discussed || shown === discussed;
  const hasMoved = next !== discussed;
  discussed = next;
  const link = document.getElementById("to-discussed");
  if (link && hasMoved && wasWithRoom && !isWriting() && !isLeaving()) link.click();
}

/** @param {import("../js/live.js").Status} status */
async function onChange(status) {
  const isBlind = status.phase.startsWith("round-");
  byId("round-changed").hidden = isBlind === wasBlind;
  byId("discussed").hidden = isBlind;
  if (isBlind || wasBlind) return true;
  // A page fetched now could use up the message that the form's reply is about to show.
  if (document.querySelector("form[data-submitting]")) return false;
  await refresh();
  follow(String(status.discussed ?? ""));
  return true;
}

document.getElementById("settle")?.addEventListener("input", () => {
  hasTyped = true;
});
watch(url, onChange, heard);
