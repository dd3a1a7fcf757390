// The causes of one failure mode share its severity. This mirrors the server, for answers that wait.

/**
 * @typedef {{ values: Record<string, unknown>, hidden: string[] }} Given
 * @typedef {Given & { id: number, failure: number | null, started: boolean, withdrawn: boolean,
 *   borrows: boolean, earlier: Given | null }} Answer
 */

/** @type {(answer: Given, key: string) => boolean} */
const has = ({ values, hidden }, key) => values[key] != null || hidden.includes(key);

/** @type {(answer: Answer, key: string, source: Given | null | undefined) => Answer} */
const taking = (answer, key, source) => ({
  ...answer,
  values: { ...answer.values, [key]: source?.values[key] ?? null },
  hidden: [
    ...answer.hidden.filter((other) => other !== key),
    ...(source?.hidden.includes(key) ? [key] : []),
  ],
});

/**
 * Bring the siblings in `answers` into line, once `values` have been applied to chain `id`.
 * @param {Map<number, Answer>} answers
 * @param {{ id: number, values: Record<string, unknown> }} entry
 * @param {string} key of severity
 * @param {string[]} keys of every factor
 */
export function shareSeverity(answers, { id, values }, key, keys) {
  const own = answers.get(id);
  if (!own?.failure) return;
  const isTakenBack = keys.every((each) => values[each] === null);
  const answered = keys.some((each) => each in values) || own.earlier;
  answers.set(id, { ...own, borrows: isTakenBack || (own.borrows && !answered) });
  const chains = [...answers.values()].filter(
    ({ failure, withdrawn }) => failure === own.failure && !withdrawn,
  );
  const holder = chains.find((each) => each.started && !each.borrows && has(each, key));
  if (isTakenBack) {
    const source = holder ?? chains.find(({ earlier }) => earlier)?.earlier;
    const borrowing = chains.filter(({ borrows, started }) => borrows || !started);
    for (const chain of borrowing) answers.set(chain.id, taking(chain, key, source));
  } else if (key in values) {
    for (const chain of chains) answers.set(chain.id, taking(chain, key, own));
  } else if (holder && answered && !has(own, key)) {
    answers.set(id, taking({ ...own, borrows: false }, key, holder));
  }
}
