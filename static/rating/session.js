// What every rating page does: send the outbox, say how that went, and follow the facilitator.

import { request } from "../js/http.js";
import { isLeaving } from "./leaving.js";
import { Outbox } from "./outbox.js";

const POLL_MS = 2500; // so that a change shows within 3 s
const TONES = { saved: "success", waiting: "warning", diskFull: "warning", signedOut: "warning", refused: "danger" };

export const state = JSON.parse(document.getElementById("rating-state").textContent);
export const outbox = new Outbox(state);
/** Fires "change" with the `page` and the `subjects` that the server would send now. */
export const sheet = new EventTarget();

let hasSaved = false;
let refusedOnPage = "";
let nextPoll = null; // the timer, unless a poll is under way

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
  const resend = item.querySelector("[data-resend]");
  // On another scale the same number means something else.
  resend.hidden = entry.code === "scale_changed";
  resend.addEventListener("click", () => {
    const shown = state.kind === entry.kind && state.subjects.find(({ id }) => id === entry.id);
    const isSeen = shown && entry.basis?.startsWith(state.scale);
    const basis = isSeen ? shown.basis : entry.basis;
    outbox.add({ ...entry, round: state.round, basis, refusal: null });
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

function reloadIfSafe() {
  const mayLeave = !outbox.pending.length && (outbox.isDurable || !outbox.refused.length);
  if (!mayLeave || isLeaving()) return;
  const url = new URL(location.href);
  for (const name of ["page", "at"]) url.searchParams.delete(name);
  history.replaceState(null, "", url.pathname + url.search);
  history.scrollRestoration = "manual"; // the new page places its own first card
  location.reload();
}

/** In place where the questions are the same, since a reload would swallow a tap or a key. */
async function followSheet() {
  const url = new URL(location.href);
  if (state.page) url.searchParams.set("page", state.page);
  const html = await request(url, { method: "GET", headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(html, "text/html");
  const fresh = JSON.parse(page.getElementById("rating-state")?.textContent ?? "{}");
  const differs = (key) => fresh[key] !== state[key];
  if (["template", "kind", "round", "scale", "sharedKey"].some(differs)) return reloadIfSafe();
  Object.assign(state, { sheet: fresh.sheet, total: fresh.total, doneElsewhere: fresh.doneElsewhere });
  sheet.dispatchEvent(new CustomEvent("change", { detail: { page, subjects: fresh.subjects } }));
}

function pollLater() {
  clearTimeout(nextPoll);
  nextPoll = setTimeout(followSession, POLL_MS);
}

async function followSession() {
  nextPoll = null;
  try {
    if (document.hidden) return;
    const status = await outbox.checkIn({ renewToken: false });
    await outbox.send();
    // Rating again after an action does not depend on the project's rounds.
    if (status.phase !== state.phase && state.kind !== "after") reloadIfSafe();
    else if (!state.kind && status.discussed !== state.discussed) reloadIfSafe();
    else if (status.sheet !== state.sheet) await followSheet();
  } catch {
    // The outbox shows what matters of this; the next poll tries again.
  } finally {
    pollLater();
  }
}

outbox.addEventListener("saved", () => (hasSaved = true));
outbox.addEventListener("change", showOutbox);
// The reply to a save stands in for a poll, if it shows that there is nothing to follow.
outbox.addEventListener("heard", ({ detail }) => {
  if (nextPoll !== null && state.kind && detail.sheet === state.sheet) pollLater();
});
window.addEventListener("online", () => outbox.send());
window.addEventListener("beforeunload", (event) => {
  if (!outbox.isDurable && outbox.pending.length) event.preventDefault();
});
// A link waits for the answers, so that the page it leads to already counts them.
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
pollLater();
