// What is still on this device: how many wait, and each that was refused or saved only in part.

import { isWaiting } from "../js/uploads.js";
import { texts } from "./form.js";
import { byId, copyOf, facts, owner, partOf, uploads } from "./page.js";

/** @typedef {import("../js/uploads.js").Upload} Upload */

/** @param {import("./form.js").Draft} draft */
function ratingIn({ asked, levels }) {
  return (asked?.questions ?? []).flatMap(({ key, name, options }) => {
    const level = options.find(({ value }) => String(value) === levels[key]);
    return level ? [`${name} ${level.label}`] : [];
  });
}

/** @param {Upload} upload */
function reasonOf({ refusal, reply, isEdited }) {
  if (!reply) return `${texts.notSaved} ${refusal}`;
  const reasons = [
    reply.note && `${texts.noRating} ${reply.note}`,
    reply.isRepeat && isEdited && texts.savedBefore,
  ];
  return reasons.filter(Boolean).join(" ");
}

/**
 * @param {Upload} upload
 * @param {(upload: Upload) => void} edit
 */
function notice(upload, edit) {
  const { draft, reply, label } = upload;
  const element = copyOf("attention-template");
  partOf(element, "strong").textContent = label;
  partOf(element, "[data-reason]").textContent = reasonOf(upload);
  const content = draft ? [...Object.values(draft.texts), ...ratingIn(draft)] : [];
  partOf(element, "[data-content]").textContent = content
    .filter((text) => text && text !== label)
    .join(" · ");
  /** @type {Record<string, (() => unknown) | false>} */
  const choices = {
    edit: Boolean(draft && !reply) && (() => edit(upload)),
    retry: !reply && (() => uploads.retry(upload)),
    discard: !reply && (() => uploads.remove(upload)),
    dismiss: Boolean(reply) && (() => uploads.remove(upload)),
  };
  for (const button of element.querySelectorAll("button")) {
    const { question } = button.dataset;
    const choose = choices[button.dataset.do ?? ""];
    if (choose) button.onclick = () => (!question || window.confirm(question)) && choose();
    else button.remove();
  }
  return element;
}

/** @param {(upload: Upload) => void} edit */
export function showWaiting(edit) {
  let drawn = "";
  let lastSaved = "";

  async function draw() {
    const own = (await uploads.list()).filter((upload) => upload.owner.seat === owner.seat);
    const waiting = own.filter(isWaiting);
    const held = own.filter((upload) => !isWaiting(upload));
    const count = waiting.length ? `${facts.waiting} ${waiting.length}` : "";
    const state = count || (held.length ? facts.refused : lastSaved);
    if (byId("walk-state").textContent !== state) byId("walk-state").textContent = state;
    byId("signed-out").hidden = !count || uploads.presence.get(owner.seat) !== "away";
    // Only once sending has failed, so that the card does not jump under a finger at each save.
    byId("waiting").hidden = waiting.length < 2 && !(count && !navigator.onLine);
    partOf(byId("waiting"), "summary").textContent = count;
    partOf(byId("waiting"), "ul").replaceChildren(
      ...waiting.map(({ label }) =>
        Object.assign(document.createElement("li"), { textContent: label }),
      ),
    );
    const look = JSON.stringify(held.map((upload) => [upload.token, reasonOf(upload)]));
    if (look === drawn) return;
    drawn = look;
    byId("attention").replaceChildren(...held.map((upload) => notice(upload, edit)));
  }

  uploads.addEventListener("change", draw);
  uploads.addEventListener("sent", (event) => {
    const { upload } = /** @type {CustomEvent} */ (event).detail;
    if (upload.owner.seat === owner.seat) lastSaved = `${texts.saved} ${upload.label}`;
  });
  draw();
}
