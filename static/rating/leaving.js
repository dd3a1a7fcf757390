// A page that reloads by itself must not cancel a link or a form that is still on its way.

const LEAVING_MS = 15000;

let leftAt = -Infinity;
window.addEventListener("beforeunload", () => (leftAt = performance.now()));

export const isLeaving = () => performance.now() - leftAt < LEAVING_MS;
