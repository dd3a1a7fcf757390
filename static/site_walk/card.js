// One card after another. The card being written is kept at each change, since a phone may drop
// the page without warning, as when it opens the camera.

import { deviceStore } from "../js/device-store.js";
import { request } from "../js/http.js";
import { suggestFrom } from "../js/suggestions.js";
import { photoFrom, randomKey } from "../js/uploads.js";
import * as card from "./form.js";
import { keepCard } from "./offline.js";
import { byId, facts, owner, uploads } from "./page.js";
import { showWaiting } from "./waiting.js";

const OFFER_MS = 15000;
const DRAFT = `card.${owner.seat}`;
const DRAFT_PHOTO = `photo.${owner.seat}`;

const config = JSON.parse(byId("walk-data").textContent ?? "");
const chooser = /** @type {HTMLInputElement} */ (byId("photo-file"));

/** @type {import("../js/uploads.js").Photo | undefined} */
let photo;
/** @type {string | undefined} the key of the refused card that is being edited */
let replaces;
let readingPhoto = Promise.resolve();
let isSaving = false;
/** The parts of the draft that the device had no room for. */
const unkept = new Set();

function drawStorage() {
  const isFull = unkept.size > 0 || !uploads.isDurable;
  Object.assign(byId("storage-full"), { hidden: !isFull, textContent: isFull ? facts.full : "" });
}

/**
 * @param {string} key
 * @param {unknown} value
 */
async function keep(key, value) {
  await deviceStore.write([["drafts", key, value]]).then(
    () => unkept.delete(key),
    () => unkept.add(key),
  );
  drawStorage();
}

const keepDraft = () => keep(DRAFT, { ...card.read(), replaces });

/** @param {typeof photo} chosen */
function setPhoto(chosen) {
  photo = chosen;
  card.showPhoto(photo);
  return keep(DRAFT_PHOTO, photo);
}

const nextCard = () => ({
  texts: { item: card.box("item").value },
  levels: {},
  asked: config.asked,
});

function startAfresh() {
  replaces = undefined;
  card.show(nextCard());
  setPhoto(undefined);
  keepDraft();
  window.scrollTo({ top: 0, behavior: "instant" });
  byId("walk-title").focus({ preventScroll: true });
}

async function save() {
  await readingPhoto;
  if (!card.isComplete()) return;
  const draft = card.read();
  const fields = {
    ...draft.texts,
    rating: JSON.stringify(draft.levels),
    basis: draft.asked?.basis ?? "",
    round: String(draft.asked?.round ?? ""),
  };
  const key = replaces ?? randomKey();
  const upload = { key, owner, label: draft.texts.name, url: config.saveUrl, fields, draft };
  await uploads.add({ ...upload, isEdited: Boolean(replaces) }, photo, [
    ["drafts", DRAFT, nextCard()],
    ["drafts", DRAFT_PHOTO],
  ]);
  startAfresh();
  uploads.send();
}

/** @param {import("../js/uploads.js").Upload} upload */
async function edit(upload) {
  if (replaces === upload.key) return card.box("name").focus();
  if (card.isWritten() || photo) return card.complain(card.texts.inUse);
  const itsPhoto = await uploads.photoOf(upload);
  replaces = upload.key;
  card.show(upload.draft);
  card.complain(upload.refusal ?? "", card.box("name"));
  setPhoto(itsPhoto);
  keepDraft();
}

/** A round may open or close while the card stays. Levels already chosen keep their questions. */
async function refreshOffer() {
  const offer = await request(config.offerUrl, { method: "GET" }).catch(() => null);
  if (offer?.seat !== owner.seat) return;
  config.asked = offer.asked;
  if (!card.isRated()) card.showRating(offer.asked);
  if (String(offer.items) === String(config.items)) return;
  config.items = offer.items;
  byId("items").replaceChildren(...offer.items.map((/** @type {string} */ it) => new Option(it)));
}

async function resume() {
  const draft = await deviceStore.get("drafts", DRAFT).catch(() => undefined);
  photo = await deviceStore.get("drafts", DRAFT_PHOTO).catch(() => undefined);
  replaces = draft?.replaces;
  card.show(draft ?? nextCard());
  if (!card.isRated()) card.showRating(config.asked);
  card.showPhoto(photo);
  card.form.hidden = false;
}

const catalogue = { url: config.suggestionsUrl, label: card.texts.suggestions };
suggestFrom(catalogue, card.box("name"), (/** @type {Record<string, unknown>} */ hazard) => {
  card.adopt(hazard);
  keepDraft();
});
card.form.addEventListener("input", () => {
  byId("clear-rating").hidden = !card.isRated();
  card.complain("");
  if (!isSaving) keepDraft();
});
card.form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (isSaving) return;
  isSaving = true;
  save().finally(() => {
    isSaving = false;
  });
});
chooser.addEventListener("change", () => {
  const file = chooser.files?.[0];
  if (!file) return;
  readingPhoto = photoFrom(file)
    .then(setPhoto, () => card.complain(card.texts.unreadable))
    .finally(() => {
      chooser.value = "";
      if (photo && document.activeElement === document.body) byId("remove-photo").focus();
    });
});
byId("choose-photo").addEventListener("click", () => chooser.click());
byId("remove-photo").addEventListener("click", () => {
  setPhoto(undefined);
  byId("choose-photo").focus();
});
byId("clear-rating").addEventListener("click", () => {
  card.showRating(config.asked);
  card.box("action").focus();
  keepDraft();
});
byId("clear-card").addEventListener("click", () => {
  const isEmpty = !card.isWritten() && !photo;
  if (isEmpty || window.confirm(byId("clear-card").dataset.question)) startAfresh();
});
uploads.addEventListener("change", drawStorage);

await resume();
showWaiting(edit);
refreshOffer();
setInterval(() => document.hidden || refreshOffer(), OFFER_MS);
window.addEventListener("online", refreshOffer);
keepCard(facts.user, config.workerUrl).then((isKept) => {
  card.form.toggleAttribute("data-opens-offline", isKept);
});
