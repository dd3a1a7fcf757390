// On every page: sends the cards and photos that wait on this device, and says how many do.

import { isWaiting } from "../js/uploads.js";
import { forgetOthersCards } from "./offline.js";
import { byId, copyOf, facts, owner, partOf, uploads } from "./page.js";

/** @type {HTMLElement[]} */
let notices = [];
let drawn = "[]";

async function draw() {
  const all = await uploads.list();
  const owners = new Map(all.map((upload) => [upload.owner.seat, upload.owner]));
  const lines = [...owners.values()].flatMap(({ seat, projectName, cardUrl }) => {
    // On a shared device they may be somebody else's. The card lists its own.
    const isOwn = seat === owner.seat || uploads.presence.get(seat) === "here";
    if (!isOwn || cardUrl === location.pathname) return [];
    const own = all.filter((upload) => upload.owner.seat === seat);
    const waiting = own.filter(isWaiting).length;
    const parts = [
      `${projectName}:`,
      waiting && `${facts.waiting} ${waiting}.`,
      waiting < own.length && facts.refused,
      !uploads.isDurable && facts.full,
    ];
    return [{ text: parts.filter(Boolean).join(" "), cardUrl }];
  });
  if (JSON.stringify(lines) === drawn) return;
  drawn = JSON.stringify(lines);
  for (const notice of notices) notice.remove();
  notices = lines.map(({ text, cardUrl }) => {
    const notice = copyOf("unsent-uploads");
    partOf(notice, "span").textContent = text;
    partOf(notice, "a").setAttribute("href", cardUrl);
    partOf(notice, "a").hidden = !uploads.isDurable; // leaving would lose it
    return notice;
  });
  byId("unsent-uploads").before(...notices);
}

forgetOthersCards(facts.user);
if (facts.user) {
  uploads.addEventListener("change", draw);
  window.addEventListener("online", () => uploads.send());
  document.addEventListener("visibilitychange", () => document.hidden || uploads.send());
  uploads.send();
}
