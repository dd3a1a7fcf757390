// What has to outlast a closed tab and is too large for localStorage, in IndexedDB.

/** @typedef {"entries" | "photos" | "drafts"} Shelf */
/** @typedef {[shelf: Shelf, key: string, value?: unknown]} Write without a value, it deletes */

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

/**
 * @param {IDBRequest} request
 * @returns {Promise<any>}
 */
const resultOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const SHELVES = ["entries", "photos", "drafts"];

async function open() {
  const request = indexedDB.open("fmea", 1);
  request.onupgradeneeded = () => {
    for (const shelf of SHELVES) request.result.createObjectStore(shelf);
  };
  return resultOf(request);
}

/** @param {IDBTransactionMode} mode */
async function begin(mode) {
  try {
    opening ??= open();
    return (await opening).transaction(SHELVES, mode, { durability: "strict" });
  } catch {
    opening = open(); // a browser may close the connection of a page in the background
    return (await opening).transaction(SHELVES, mode, { durability: "strict" });
  }
}

/** Each method rejects where the browser denies storage, and `write` also when it is full. */
export const deviceStore = {
  /** @param {Shelf} shelf */
  all: async (shelf) => resultOf((await begin("readonly")).objectStore(shelf).getAll()),

  /**
   * @param {Shelf} shelf
   * @param {string} key
   */
  get: async (shelf, key) => resultOf((await begin("readonly")).objectStore(shelf).get(key)),

  /**
   * All or none.
   * @param {Write[]} writes
   */
  async write(writes) {
    const transaction = await begin("readwrite");
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      try {
        for (const [shelf, key, value] of writes) {
          if (value === undefined) transaction.objectStore(shelf).delete(key);
          else transaction.objectStore(shelf).put(value, key);
        }
      } catch {
        transaction.abort();
      }
    });
  },
};
