// Cards and photos wait here, in order, until the server has them. The server knows a repeat, so
// whatever may not have arrived is simply sent again.

import { deviceStore } from "./device-store.js";
import { request } from "./http.js";

const RETRY_MS = 5000;
const UPLOAD_TIMEOUT_MS = 180000;

/** @typedef {import("./device-store.js").Write} Write */
/** @typedef {{ name: string, bytes: ArrayBuffer }} Photo bytes, since Safari can lose a Blob */
/** @typedef {{ seat: number, projectName: string, statusUrl: string, cardUrl: string }} Owner */
/**
 * @typedef {object} Upload
 * @property {string} key
 * @property {Owner} owner
 * @property {string} label
 * @property {string} url
 * @property {Record<string, string>} [fields]
 * @property {{ key: string, values: object }} [newRow] a worksheet row that has to be added first
 * @property {any} [draft] what the card's form needs to show it again
 * @property {boolean} [isEdited]
 * @property {boolean} [hasPhoto]
 * @property {number} [order]
 * @property {string} [token] tells it from an earlier upload with the same key
 * @property {string} [refusal] why the server refused it; it is not sent again by itself
 * @property {{ note?: string, isRepeat?: boolean }} [reply] it has arrived, but not all of it
 */

// crypto.randomUUID is missing over plain HTTP.
export const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** @param {Upload} upload */
export const isWaiting = (upload) => !upload.refusal && !upload.reply;

/** @param {File} file */
export const photoFrom = async (file) => ({ name: file.name, bytes: await file.arrayBuffer() });

/** @type {(url: string, options: any) => Promise<any>} */
const ask = request;

/** Fires "change" whenever `list` may differ, and "sent" with `{ upload, reply }`. */
export class Uploads extends EventTarget {
  /** @type {Map<number, "here" | "away">} by seat: whether its holder is signed in, if known */
  presence = new Map();

  #store;
  /** @type {Map<string, { upload: Upload, photo?: Photo }>} what the device had no room for */
  #unstored = new Map();
  /** @type {Set<string | undefined>} tokens of what the device failed to delete */
  #gone = new Set();
  #turn = Promise.resolve();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  constructor(store = deviceStore) {
    super();
    this.#store = store;
  }

  /** False while something unsent would be lost with this page. */
  get isDurable() {
    return [...this.#unstored.values()].every(({ upload }) => upload.reply);
  }

  /** @returns {Promise<Upload[]>} everyone's, read anew since another tab may have written */
  async list() {
    /** @type {Upload[]} */
    const stored = await this.#store.all("entries").catch(() => []);
    return stored
      .filter(({ key, token }) => !this.#unstored.has(key) && !this.#gone.has(token))
      .concat([...this.#unstored.values()].map(({ upload }) => upload))
      .sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  }

  /**
   * Replaces the upload with the same key.
   * @param {Upload} upload
   * @param {Photo} [photo]
   * @param {Write[]} [together] written with it, or not at all
   */
  async add(upload, photo, together = []) {
    const order = ((await this.list()).at(-1)?.order ?? 0) + 1;
    const entry = { ...upload, order, token: randomKey(), hasPhoto: Boolean(photo) };
    await this.#keep(entry, photo, [...together, ["photos", upload.key, photo]]);
  }

  /**
   * @param {Upload} upload
   * @returns {Promise<Photo | undefined>}
   */
  async photoOf({ key, hasPhoto }) {
    if (!hasPhoto) return undefined;
    return this.#unstored.get(key)?.photo ?? this.#store.get("photos", key);
  }

  /** @param {Upload} upload */
  async retry(upload) {
    await this.#amend(upload, { refusal: undefined });
    await this.send();
  }

  /** @param {Upload} upload */
  async remove(upload) {
    if (!(await this.#isCurrent(upload))) return;
    this.#unstored.delete(upload.key);
    this.#gone.add(upload.token);
    /** @type {Write[]} */
    const writes = [
      ["entries", upload.key],
      ["photos", upload.key],
    ];
    await this.#store.write(writes).catch(() => {});
    this.#changed();
  }

  /** Resolves when everything is sent, refused, or has to wait. */
  send() {
    this.#turn = this.#turn.then(() => this.#sendAll());
    return this.#turn;
  }

  async #sendAll() {
    clearTimeout(this.#timer);
    const heldUp = new Set();
    for (const upload of await this.list()) {
      const { seat } = upload.owner;
      try {
        if (!this.presence.has(seat) && !isWaiting(upload)) await this.#checkIn(upload.owner);
        if (isWaiting(upload) && !heldUp.has(seat)) await this.#deliver(upload);
      } catch {
        heldUp.add(seat);
      }
    }
    // Somebody else's are tried again only when a page opens or comes back into view.
    const isWorthRetrying = [...heldUp].some((seat) => this.presence.get(seat) !== "away");
    if (isWorthRetrying) this.#timer = setTimeout(() => this.send(), RETRY_MS);
    this.#changed();
  }

  /**
   * Throws unless the owner is signed in. A new sign-in voids the CSRF token that this fetches.
   * @param {Owner} owner
   */
  async #checkIn({ seat, statusUrl }) {
    const status = await ask(statusUrl, { method: "GET" }).catch((error) => {
      if (error.status === 401 || error.status === 404) return { phase: "unknown" };
      throw error;
    });
    if (!status?.phase) throw new Error("A captive portal answered");
    this.presence.set(seat, status.seat === seat ? "here" : "away");
    if (status.seat !== seat) throw new Error("Its owner is not signed in");
    document.body.dataset.csrfToken = status.csrfToken;
  }

  /**
   * Resolves once it is saved or refused; throws if it has to wait.
   * @param {Upload} upload
   */
  async #deliver(upload) {
    await this.#checkIn(upload.owner);
    const photo = await this.photoOf(upload);
    if (!(await this.#isCurrent(upload))) return; // another tab has dealt with it
    let reply;
    try {
      reply = await post(upload, photo);
    } catch (caught) {
      const { message, status, data } = /** @type {any} */ (caught);
      // The application's own answers are final, so that one bad card holds up no other.
      // So is a proxy's refusal of the size.
      const isRefusal = data?.errors && status <= 500 && ![401, 429].includes(status);
      if (!(isRefusal || status === 413) || data?.code === "other_user") throw caught;
      return this.#amend(upload, { refusal: message });
    }
    if (!reply?.id) throw new Error("A captive portal answered");
    if (reply.note || (reply.isRepeat && upload.isEdited)) await this.#amend(upload, { reply });
    else await this.remove(upload);
    this.dispatchEvent(new CustomEvent("sent", { detail: { upload, reply } }));
  }

  /** @param {Upload} upload */
  async #isCurrent({ token }) {
    return (await this.list()).some((other) => other.token === token);
  }

  /**
   * @param {Upload} upload
   * @param {Partial<Upload>} changes
   */
  async #amend(upload, changes) {
    if (!(await this.#isCurrent(upload))) return;
    const photo = this.#unstored.get(upload.key)?.photo;
    /** @type {Write[]} */
    const writes = photo ? [["photos", upload.key, photo]] : [];
    if (changes.reply) writes.splice(0, 1, ["photos", upload.key]);
    await this.#keep({ ...upload, ...changes }, photo, writes);
  }

  /**
   * @param {Upload} upload
   * @param {Photo | undefined} photo
   * @param {Write[]} writes
   */
  async #keep(upload, photo, writes) {
    try {
      await this.#store.write([...writes, ["entries", upload.key, upload]]);
      this.#unstored.delete(upload.key);
    } catch {
      this.#unstored.set(upload.key, { upload, photo });
    }
    this.#changed();
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

/**
 * @param {Upload} upload
 * @param {Photo | undefined} photo
 */
async function post({ key, owner, url, fields, newRow }, photo) {
  const body = new FormData();
  const parts = { ...fields, key, seat: String(owner.seat) };
  for (const [name, value] of Object.entries(parts)) body.append(name, value);
  if (photo) body.append("photo", new Blob([photo.bytes]), photo.name);
  if (!newRow) return ask(url, { body, timeout: UPLOAD_TIMEOUT_MS });
  const { rows } = await ask(`${url}add/`, { json: { rows: [newRow] } });
  return ask(`${url}${rows[0].id}/photos/`, { body, timeout: UPLOAD_TIMEOUT_MS });
}
