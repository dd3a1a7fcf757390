// Cells to and from the tab-separated text that spreadsheets put on the clipboard.

import { refusalOf, tell, write } from "./commands.js";
import { config, fields, isComputed, isOfAction, Row, rows, texts } from "./state.js";

// A cell is quoted only if the quotes enclose all of it, so `"Hot" work` and `5" pipe` stay whole.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

export function parse(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = CELL.exec(source);
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return lines;
    if (end === "\n") lines.push([]);
  }
}

export function format(lines) {
  const quote = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return lines.map((cells) => cells.map(quote).join("\t")).join("\n");
}

/** A score that is pasted along with its ratings is computed anew. */
const SCORE = /^\s*([\d.,–-]*|\p{L})\s*$/u;

const comparable = (text) => text.trim().toLocaleLowerCase(document.documentElement.lang);

/** The field of each column, if `cells` repeats the sheet's own headings. */
function fieldsNamedBy(cells) {
  const isNamed = (cell) => ({ label, title, aliases }) =>
    [label, title || label, ...aliases].map(comparable).includes(comparable(cell));
  const named = cells.map((cell) => config.columns.find(isNamed(cell))?.field);
  return named.length > 1 && named.every(Boolean) ? named : null;
}

/** All or nothing: text that does not fit is never dropped. */
export function paste(text, top, left) {
  const lines = parse(text);
  const named = fieldsNamedBy(lines[0]);
  if (named) lines.shift();
  const columns = named ?? fields.slice(left);
  const hasText = (cells) => cells.some((cell) => cell.trim());
  if (lines.some((cells) => hasText(cells.slice(columns.length)))) return tell(texts.tooWide, true);

  // Pasting on a blank row makes room. Anywhere else it writes over the rows below.
  const width = Math.max(...lines.map((cells) => cells.length));
  const reachesActions = columns.slice(0, width).some(isOfAction);
  const below = rows.slice(top).filter((row) => reachesActions || !row.isLine || row === rows[top]);
  const targets = rows[top].isBlank ? [rows[top]] : below.slice(0, lines.length);
  const extra = lines.slice(targets.length).filter(hasText);
  if (extra.length > (config.canAdd ? config.room : 0)) return tell(texts.tooLong, true);
  const added = extra.map(() => new Row());

  const filled = [...targets, ...added];
  const cells = [...lines.slice(0, targets.length), ...extra]
    .flatMap((line, index) =>
      line
        .slice(0, columns.length)
        .map((value, column) => ({ row: filled[index], field: columns[column], value })),
    )
    .filter(({ field, value }) => !(isComputed(field) && (named || SCORE.test(value))));
  const refusal = refusalOf(cells);
  if (refusal) return tell(`${texts.notPasted} ${refusal}`, true);
  rows.splice(rows.indexOf(targets.at(-1)) + 1, 0, ...added);
  write(cells, texts.pasted);
}
