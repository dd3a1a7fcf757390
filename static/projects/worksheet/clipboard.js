// Cells to and from the tab-separated text that spreadsheets put on the clipboard.

import { tell, write } from "./commands.js";
import { config, fields, headings, Row, rows, texts } from "./state.js";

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

const comparable = (text) => text.trim().toLocaleLowerCase(document.documentElement.lang);

/** The field of each column, if `cells` repeats the sheet's own headings. */
function fieldsNamedBy(cells) {
  const labels = headings.map((heading) => comparable(heading.textContent));
  const named = cells.map((cell) => fields[labels.indexOf(comparable(cell))]);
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
  const targets = rows[top].isBlank ? [rows[top]] : rows.slice(top, top + lines.length);
  const extra = lines.slice(targets.length).filter(hasText);
  if (extra.length > (config.canAdd ? config.room : 0)) return tell(texts.tooLong, true);
  if (targets.some((row) => !row.editable)) return tell(texts.readOnly, true);
  const added = extra.map(() => new Row());
  rows.splice(top + targets.length, 0, ...added);

  const filled = [...targets, ...added];
  const cells = [...lines.slice(0, targets.length), ...extra].flatMap((line, index) =>
    line
      .slice(0, columns.length)
      .map((value, column) => ({ row: filled[index], field: columns[column], value })),
  );
  write(cells, texts.pasted);
}
