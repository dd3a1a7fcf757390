// Asks whether the facilitator has answered. The reply to an admitted browser signs it in.

import { request } from "../js/http.js";
import { poll } from "../js/live.js";

const POLL_MS = 1000;

let isAnswered = false;

poll(async () => {
  if (isAnswered) return;
  const { next } = await request(location.pathname);
  isAnswered = Boolean(next);
  if (isAnswered) location.replace(next);
}, POLL_MS);
