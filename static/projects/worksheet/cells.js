// Between what a cell stores and what people type and read: levels, statuses, dates and scores.

import { columns, isComputed, texts } from "./state.js";

/** @typedef {import("./state.js").Row} Row */
/** @typedef {{ value: string, label: string, description: string, code: string }} Choice */
/** @typedef {{ text: string, badges: [string, string][] }} Score */

/** @param {string} text */
const comparable = (text) =>
  text.trim().toLocaleLowerCase(document.documentElement.lang).replace(",", ".");

/** @type {(field: string) => Choice[]} */
const choicesOf = (field) => columns[field].choices;

/** @type {(field: string, value: string) => string} */
export const labelOf = (field, value) =>
  choicesOf(field).find((choice) => choice.value === value)?.label ?? value;

/** @type {(row: Row, field: string) => string} */
export const hintOf = (row, field) => ({ ...row.hints, ...row.action.hints })[field] ?? "";

/** @type {(row: Row, field: string) => Score | null} */
const scoreOf = (row, field) => (field === "score" ? row.score : row.action.outcome) ?? null;

/** @type {(row: Row, field: string) => string} */
export function copyOf(row, field) {
  if (isComputed(field)) return scoreOf(row, field)?.text ?? "";
  return labelOf(field, row.get(field)) || (row.canEdit(field) ? "" : hintOf(row, field));
}

/**
 * What the cell stores for a typed text, or null if its column takes no such text.
 * @type {(field: string, text: string) => string | null}
 */
export function interpret(field, text) {
  const { kind, part } = columns[field];
  if (kind !== "choice" && kind !== "date") return text;
  const typed = comparable(text);
  if (!typed) return "";
  if (kind === "date") return dateIn(typed);
  const choices = choicesOf(field);
  for (const name of /** @type {const} */ (["label", "value", "code"])) {
    const named = choices.find((choice) => comparable(choice[name]) === typed);
    if (named) return named.value;
  }
  // Never for a level: a 4 is not a 40.
  const begun = choices.filter(({ label }) => comparable(label).startsWith(typed));
  const offered = begun.filter(({ value }) => value !== "dropped");
  return part === "action" && offered.length === 1 ? offered[0].value : null;
}

/**
 * Slashes are refused, since 03/04 is March to some and April to others.
 * @param {string} text
 */
function dateIn(text) {
  const [, day, month, year] = text.match(/^(\d\d?)\.(\d\d?)\.(\d{4})$/) ?? [];
  const iso = year ? `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}` : text;
  const date = new Date(`${iso}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === iso ? iso : null;
}

/** @type {(field: string, text: string) => string} */
export function whyRefused(field, text) {
  const { kind, label } = columns[field];
  const labels = choicesOf(field).map((choice) => choice.label);
  /** @type {Record<string, string>} */
  const words = { text: text.trim().slice(0, 40), column: label, choices: labels.join("; ") };
  const sentence = (kind === "date" ? texts.notADate : texts.notAChoice) ?? "";
  return sentence.replace(/\{(\w+)\}/g, (_all, name) => words[name]);
}

/** @type {(field: string, typed: string) => { name: string, effect: string }[]} */
export const choicesFor = (field, typed) =>
  choicesOf(field)
    .filter(({ value }) => value !== "dropped")
    .filter(({ label, code }) => `${comparable(label)} ${code}`.includes(comparable(typed)))
    .map(({ label, description, code }) => ({
      name: label,
      effect: [code, description].filter(Boolean).join(" · "),
    }));

/** @type {(element: HTMLElement, row: Row, field: string) => void} */
export function drawScore(element, row, field) {
  const { text, badges } = scoreOf(row, field) ?? { text: "", badges: [] };
  const parts = badges.map(([classes, textContent]) =>
    Object.assign(document.createElement("span"), { className: `badge ${classes}`, textContent }),
  );
  const figure = Object.assign(document.createElement("strong"), { textContent: text });
  element.replaceChildren(...(text ? [figure] : []), ...parts);
}
