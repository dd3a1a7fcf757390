// Opens the copy that offline.js kept when the server does not answer. It stores nothing itself.

const PATIENCE_MS = 4000;

/** @param {Request} request */
const copyOf = (request) => caches.match(request, { ignoreSearch: true, ignoreVary: true });

/** @param {Request} request */
async function openCard(request) {
  const fresh = fetch(request);
  /** @type {Promise<undefined>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh.catch(() => undefined), late]);
  if (!response || response.status >= 500) return (await copyOf(request)) ?? fresh;
  if (response.status === 403 || response.status === 404) {
    const { pathname } = new URL(request.url);
    for (const name of await caches.keys()) if (name.endsWith(pathname)) await caches.delete(name);
  }
  return response;
}

self.addEventListener("install", () => /** @type {any} */ (self).skipWaiting());
self.addEventListener("fetch", (/** @type {any} */ event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(openCard(request));
  else if (!new URL(request.url).pathname.startsWith("/projects/")) {
    event.respondWith(copyOf(request).then((copy) => copy ?? fetch(request)));
  }
});
