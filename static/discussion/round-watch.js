// Says when a round opens or is revealed. It never leaves the page: a comment may be half written.

import { request } from "../js/http.js";

const POLL_MS = 3000;

const watch = document.getElementById("round-watch");
const wasBlind = "blind" in watch.dataset;

async function check() {
  try {
    if (document.hidden) return;
    const { phase } = await request(watch.dataset.url, { method: "GET" });
    watch.firstElementChild.hidden = phase.startsWith("round-") === wasBlind;
  } catch {
    // The next poll tries again.
  } finally {
    setTimeout(check, POLL_MS);
  }
}

setTimeout(check, POLL_MS);
