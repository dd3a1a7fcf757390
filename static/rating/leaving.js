// A page that reloads by itself must not cancel a link or a form that is still on its way.

const LEAVING_MS = 15000;

let leftAt = -Infinity;
const noteLeaving = (event) => event.defaultPrevented || (leftAt = performance.now());

// iOS fires no beforeunload, so links and forms are watched as well.
window.addEventListener("beforeunload", () => (leftAt = performance.now()));
window.addEventListener("submit", noteLeaving);
window.addEventListener("click", (event) => {
  if (event.target.closest?.("a[href]:not([target], [href^='#'])")) noteLeaving(event);
});

export const isLeaving = () => performance.now() - leftAt < LEAVING_MS;
