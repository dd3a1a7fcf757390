// The cells that the chains of a structured project share.

import { config, failureModes } from "./state.js";

/** @typedef {import("./state.js").Row} Row */

/** @type {(row: Row | undefined, field: string) => number | undefined} */
const ownerOf = (row, field) => row?.owners?.[config.sharedBy[field]];

/** @type {(field: string) => boolean} */
export const reachesOtherRows = (field) =>
  field in config.sharedBy || field.startsWith("structure.");

/**
 * By row, the fields that only repeat what it shares with the row above.
 * @returns {Map<Row, string[]>}
 */
export function repeatedCells() {
  const shared = Object.keys(config.sharedBy);
  /** @type {Row[]} */
  const heads = failureModes();
  /** @type {(row: Row, field: string) => string} */
  const shown = (row, field) => row.get(field) || { ...row.hints }[field] || "";
  /** @type {(row: Row, above: Row) => string[]} */
  const repeats = (row, above) =>
    shared.filter(
      (field) =>
        ownerOf(row, field) !== undefined &&
        ownerOf(row, field) === ownerOf(above, field) &&
        shown(row, field) === shown(above, field),
    );
  return new Map(heads.map((row, index) => [row, repeats(row, heads[index - 1])]));
}
