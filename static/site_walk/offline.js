// Keeps a copy of the card for worker.js to open. Browsers allow it only on HTTPS and localhost.

const PREFIX = "fmea-card.";

/**
 * Signing out leads to a page with no user, which therefore forgets every copy.
 * @param {string} user
 */
export async function forgetOthersCards(user) {
  try {
    for (const name of await caches.keys()) {
      const isOthers = name.startsWith(PREFIX) && !name.startsWith(`${PREFIX}${user}.`);
      if (isOthers) await caches.delete(name);
    }
  } catch {
    // This browser keeps no copies.
  }
}

/**
 * @param {string} user
 * @param {string} workerUrl
 * @returns {Promise<boolean>} whether the card will now open without a signal
 */
export async function keepCard(user, workerUrl) {
  try {
    await navigator.serviceWorker.register(workerUrl);
    const address = location.origin + location.pathname;
    // Opened first: if the user signs out meanwhile, what follows goes into a deleted cache.
    const cache = await caches.open(`${PREFIX}${user}.${location.pathname}`);
    const response = await fetch(address, { redirect: "error" });
    const page = new DOMParser().parseFromString(await response.clone().text(), "text/html");
    if (!response.ok || page.getElementById("unsent-uploads")?.dataset.user !== user) return false;
    // From the copy, not from this page: the version in their addresses may have changed.
    const files = [...page.querySelectorAll("link[href], script[src]")].map(
      (tag) => new URL(tag.getAttribute("href") ?? tag.getAttribute("src") ?? "", address).href,
    );
    await cache.addAll([...new Set(files)]);
    await cache.put(address, response);
    for (const kept of await cache.keys()) {
      if (kept.url !== address && !files.includes(kept.url)) await cache.delete(kept);
    }
    await navigator.serviceWorker.ready;
    return true;
  } catch {
    return false;
  }
}
