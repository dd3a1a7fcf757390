// The card's controls: reading them as a draft, and showing a draft in them.

import { byId, copyOf, partOf } from "./page.js";

/** @typedef {{ value: number | string, label: string, description: string }} Level */
/**
 * @typedef {object} Question
 * @property {string} key
 * @property {string} name
 * @property {string} question
 * @property {boolean} isNumbered
 * @property {Level[]} options
 */
/** @typedef {{ basis: string, round: number | null, questions: Question[] } | null} Asked */
/**
 * Levels travel with the questions that they answer, and so never take on another meaning.
 * @typedef {{ texts: Record<string, string>, levels: Record<string, string>, asked: Asked }} Draft
 */

const PREVIEW_HEIGHT = 112;

export const form = /** @type {HTMLFormElement} */ (byId("walk-card"));
export const texts = /** @type {Record<string, string>} */ (form.dataset);

/** @param {string} selector */
const inputs = (selector) =>
  /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll(selector)]);
const boxes = inputs("[name]");

/** @param {string} name */
export const box = (name) => /** @type {HTMLInputElement} */ (partOf(form, `[name=${name}]`));

/** @type {Asked | undefined} */
let asked;

/** @returns {Draft} */
export const read = () => ({
  texts: Object.fromEntries(boxes.map(({ name, value }) => [name, value])),
  levels: Object.fromEntries(inputs(":checked").map(({ name, value }) => [name, value])),
  asked: asked ?? null,
});

export const isRated = () => inputs(":checked").length > 0;
export const isWritten = () =>
  isRated() || boxes.some(({ name, value }) => name !== "item" && value.trim());

/** @param {Draft} draft */
export function show(draft) {
  for (const each of boxes) each.value = draft.texts[each.name] ?? "";
  showRating(draft.asked, draft.levels);
  showFurther();
  complain("");
}

function showFurther() {
  byId("further").toggleAttribute(
    "open",
    inputs("#further [name]").some(({ value }) => value),
  );
}

/** @param {Record<string, unknown>} hazard from the catalogue; what was typed elsewhere stays */
export function adopt(hazard) {
  for (const each of [box("name"), box("action"), ...inputs("#further [name]")]) {
    const text = hazard[each.name];
    if (typeof text === "string" && (each.name === "name" || !each.value.trim())) each.value = text;
  }
  showFurther();
}

/**
 * @param {Asked} now
 * @param {Record<string, string>} levels
 */
export function showRating(now, levels = {}) {
  if (JSON.stringify(now) !== JSON.stringify(asked)) {
    byId("questions").replaceChildren(...(now?.questions ?? []).map(fieldset));
  }
  asked = now;
  for (const radio of inputs("[type=radio]")) radio.checked = levels[radio.name] === radio.value;
  byId("not-asked").hidden = Boolean(now);
  byId("clear-rating").hidden = !isRated();
}

/** @param {Question} question */
function fieldset({ key, name, question, isNumbered, options }) {
  const element = copyOf("question-template");
  partOf(element, "legend span").textContent = name;
  partOf(element, "legend").append(question);
  const choices = partOf(element, ".choices");
  choices.classList.toggle("described", Boolean(options[0].description));
  choices.classList.toggle("numbered", isNumbered);
  for (const { value, label, description } of options) {
    const choice = copyOf("level-template");
    Object.assign(partOf(choice, "input"), { name: key, value });
    partOf(choice, "small").textContent = description;
    partOf(choice, "span").prepend(`${label} `);
    choices.append(choice);
  }
  return element;
}

let previews = 0;

/** @param {import("../js/uploads.js").Photo | undefined} photo */
export async function showPhoto(photo) {
  const turn = ++previews;
  const canvas = /** @type {HTMLCanvasElement} */ (byId("preview"));
  canvas.hidden = true;
  byId("photo-name").textContent = photo?.name ?? "";
  byId("choose-photo").hidden = Boolean(photo);
  byId("remove-photo").hidden = !photo;
  // Drawn, since the content security policy allows no blob address. Not every browser reads HEIC.
  const picture = photo && (await createImageBitmap(new Blob([photo.bytes])).catch(() => null));
  if (picture && turn === previews) {
    const width = (PREVIEW_HEIGHT * picture.width) / picture.height;
    Object.assign(canvas, { width, height: PREVIEW_HEIGHT, hidden: false });
    canvas.getContext("2d")?.drawImage(picture, 0, 0, width, PREVIEW_HEIGHT);
    byId("photo-name").textContent = "";
  }
  picture?.close();
}

/**
 * @param {string} message
 * @param {HTMLElement} [control]
 */
export function complain(message, control) {
  byId("card-problem").textContent = message;
  control?.focus();
}

/** Says what is missing while the walker still stands at the hazard, signal or not. */
export function isComplete() {
  const draft = read();
  const open = asked?.questions.find(({ key }) => !(key in draft.levels));
  const hasPlan = draft.texts.owner_name.trim() || draft.texts.due_on;
  if (!draft.texts.name.trim()) complain(texts.needsName, box("name"));
  else if (open && isRated()) complain(texts.needsRating, box(open.key));
  else if (box("due_on").validity.badInput) complain(texts.needsDate, box("due_on"));
  else if (hasPlan && !draft.texts.action.trim()) complain(texts.needsAction, box("action"));
  else return true;
  return false;
}
