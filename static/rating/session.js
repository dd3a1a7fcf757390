// What every rating page does: send the outbox, say how that went, and follow the facilitator.

import { isLeaving } from "./leaving.js";
import { Outbox } from "./outbox.js";

const POLL_MS = 2500;
const TONES = { saved: "success", waiting: "warning", signedOut: "warning", refused: "danger" };

export const state = JSON.parse(document.getElementById("rating-state").textContent);
export const outbox = new Outbox(state);

let hasSaved = false;
let refusedOnPage = "";

export function setText(element, text) {
  // Rewriting a live region with the same words makes a screen reader repeat them.
  if (element.textContent !== text) element.textContent = text;
}

function saveState() {
  if (outbox.problem) return outbox.problem;
  if (outbox.pending.length) return "saving";
  if (outbox.refused.length) return "refused";
  return hasSaved ? "saved" : "idle";
}

function refusedItem(entry) {
  const item = document.getElementById("refused-answer").content.cloneNode(true);
  const texts = { ...entry, summary: Object.values(entry.summary).join(" · ") };
  for (const field of item.querySelectorAll("[data-field]")) {
    field.textContent = texts[field.dataset.field];
  }
  item.querySelector("[data-discard]").addEventListener("click", () => outbox.remove(entry));
  item.querySelector("[data-resend]").addEventListener("click", () => {
    outbox.add({ ...entry, round: state.round, refusal: null });
    outbox.remove(entry);
  });
  return item;
}

function showOutbox() {
  document.getElementById("signed-out").hidden = outbox.problem !== "signedOut";
  const { refused } = outbox;
  const tokens = refused.map((entry) => entry.token).join();
  if (tokens !== refusedOnPage) {
    refusedOnPage = tokens;
    const notice = document.getElementById("refused");
    if (notice.hidden && refused.length) window.scrollTo(0, 0);
    notice.hidden = !refused.length;
    document.querySelector("#refused ul").replaceChildren(...refused.map(refusedItem));
  }
  const badge = document.getElementById("save-state");
  if (badge) {
    const name = saveState();
    badge.className = `badge ${TONES[name] ?? ""}`;
    setText(badge, badge.dataset[name]);
  }
}

async function followSession() {
  try {
    if (document.hidden) return;
    const { phase } = await outbox.checkIn();
    await outbox.send();
    const mayLeave = !outbox.pending.length && (outbox.isDurable || !outbox.refused.length);
    // Rating again after an action does not depend on the project's rounds.
    if (phase !== state.phase && state.kind !== "after" && mayLeave && !isLeaving()) {
      const url = new URL(location.href);
      for (const name of ["page", "at"]) url.searchParams.delete(name);
      history.replaceState(null, "", url.pathname + url.search);
      history.scrollRestoration = "manual"; // the new page places its own first card
      location.reload();
    }
  } catch {
    // The outbox shows what matters of this; the next poll tries again.
  } finally {
    setTimeout(followSession, POLL_MS);
  }
}

outbox.addEventListener("saved", () => (hasSaved = true));
outbox.addEventListener("change", showOutbox);
window.addEventListener("online", () => outbox.send());
window.addEventListener("beforeunload", (event) => {
  if (!outbox.isDurable && outbox.pending.length) event.preventDefault();
});
// Leaving for a page without the outbox would strand an answer, so a link waits for it.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]:not([href^='#'])");
  if (!link || !outbox.pending.length || outbox.problem || link.target) return;
  if (event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  await outbox.send();
  if (!outbox.pending.length) location.assign(link.href);
});

showOutbox();
outbox.send();
setTimeout(followSession, POLL_MS);
