import { suggestFrom } from "../../js/suggestions.js";
import { config, texts } from "./state.js";

/**
 * Call this before adding other key handlers to `input`: the open list takes its keys first.
 * @param {HTMLElement} input
 * @param {(hazard: Record<string, string>) => void} onPick
 */
export function suggestUnder(input, onPick) {
  suggestFrom({ url: `${config.url}suggestions/`, label: texts.suggestions }, input, onPick);
}
