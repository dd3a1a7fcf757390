// Answers wait here, in order, until the server has them. The list lives in localStorage, so it
// outlasts a reload, a lost connection and a sign-in that ran out.

import { request } from "../js/http.js";

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 8000;

const DEVICE_KEY = "fmea.device";

const sameSubject = (a, b) =>
  a.kind === b.kind && a.id === b.id && a.round === b.round && a.paperOf === b.paperOf;

// What follows a taking back starts from the earlier round, so the two are not one answer.
const canJoin = (last, answer) =>
  !last.refusal && sameSubject(last, answer) && last.basis === answer.basis &&
  !last.withdraw && !answer.withdraw && !Object.values(last.values).includes(null);

/** Fires "change" whenever its entries or its `problem` change, and "saved" for each entry.
 * "heard" passes on a reply that tells the sheet's version. */
export class Outbox extends EventTarget {
  /** Why sending has paused: "waiting" for the server, "diskFull", "signedOut", or null. */
  problem = null;
  /** False where the browser denies storage: the entries then last only as long as the page. */
  isDurable = true;

  #key;
  #session;
  #inMemory = [];
  #sending = null;
  #timer;
  #retryMs = FIRST_RETRY_MS;
  #device = { id: Math.random().toString(36).slice(2), taps: 0 };

  /** `session` holds `seat`, `user`, `heard`, `projectName` and the three addresses. */
  constructor(session) {
    super();
    this.#session = { ...session };
    // By seat, since a guest who opens their link again comes back as another user.
    this.#key = `fmea.outbox.${session.seat}`;
  }

  /** Counted across this browser's tabs. With it the server can refuse an overtaken answer. */
  #nextTap() {
    try {
      const { id, taps } = JSON.parse(localStorage.getItem(DEVICE_KEY)) ?? this.#device;
      this.#device = { id, taps: Math.max(taps, this.#device.taps) + 1 };
      localStorage.setItem(DEVICE_KEY, JSON.stringify(this.#device));
    } catch {
      this.#device.taps += 1;
    }
    return { device: this.#device.id, tap: this.#device.taps };
  }

  /** Read anew each time, since another tab may have written. */
  get #entries() {
    if (!this.isDurable) return this.#inMemory;
    try {
      return JSON.parse(localStorage.getItem(this.#key)) ?? [];
    } catch {
      return this.#inMemory;
    }
  }

  set #entries(entries) {
    this.#inMemory = entries;
    try {
      // With its session beside it, any page can send the list: see elsewhere.js.
      const { seat, projectName, rateUrl, saveUrl, statusUrl } = this.#session;
      const sessionKey = `fmea.outbox-session.${seat}`;
      if (entries.length) {
        localStorage.setItem(this.#key, JSON.stringify(entries));
        localStorage.setItem(sessionKey, JSON.stringify({ seat, projectName, rateUrl, saveUrl, statusUrl }));
      } else [this.#key, sessionKey].forEach((key) => localStorage.removeItem(key));
    } catch {
      this.isDurable = false;
    }
    this.dispatchEvent(new Event("change"));
  }

  get pending() {
    return this.#entries.filter((entry) => !entry.refusal);
  }

  get refused() {
    return this.#entries.filter((entry) => entry.refusal);
  }

  /** Keep `answer` at once; send it after `delayMs`, which lets typing pause first. */
  add(answer, delayMs = 0) {
    const entries = this.#entries;
    const last = entries.at(-1);
    const joined = last && canJoin(last, answer) ? entries.pop() : {};
    // A joined entry gets a new token, so the reply to its older self does not remove it.
    this.#entries = [
      ...entries,
      {
        ...answer,
        values: { ...joined.values, ...answer.values },
        summary: { ...joined.summary, ...answer.summary },
        ...this.#nextTap(),
        heard: joined.heard ?? this.#session.heard,
        givenAt: undefined,
        token: `${Date.now()}.${Math.random()}`,
      },
    ];
    this.#sendIn(delayMs);
  }

  remove({ token }) {
    this.#entries = this.#entries.filter((entry) => entry.token !== token);
  }

  /** Resolves when everything is sent, or sending has to pause. */
  send() {
    this.#sending ??= this.#sendAll().finally(() => (this.#sending = null));
    return this.#sending;
  }

  /** Ask where the session stands. Throws a 401 unless this outbox's owner is signed in. */
  async checkIn({ renewToken = true } = {}) {
    try {
      const url = this.#session.statusUrl + (renewToken ? "" : "?token=no");
      const status = await request(url, { method: "GET" });
      // A captive portal answers 200 too.
      if (!status?.phase) throw { status: 0 };
      if (status.seat !== this.#session.seat) throw { status: 401 };
      this.#session.user = status.user;
      this.#session.heard = status.heard;
      if (renewToken) document.body.dataset.csrfToken = status.csrfToken;
      if (!this.pending.length) this.#setProblem(null);
      return status;
    } catch (error) {
      if (error.status !== 401 && error.status !== 404) throw error;
      this.#setProblem("signedOut");
      throw { status: 401 };
    }
  }

  async #sendAll() {
    try {
      for (let entry; (entry = this.pending[0]); ) await this.#deliver(entry);
      this.#retryMs = FIRST_RETRY_MS;
    } catch (error) {
      const cause = error.data?.code === "disk_full" ? "diskFull" : "waiting";
      this.#setProblem(error.status === 401 ? "signedOut" : cause);
      this.#sendIn(this.#retryMs);
      this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
    }
  }

  /** Resolves once the entry is saved or refused; throws if it has to wait. */
  async #deliver(entry, isSecondTry = false) {
    const { label, summary, token, ...answer } = entry;
    const json = { ...answer, user: this.#session.user, checkIn: true };
    try {
      const reply = await request(this.#session.saveUrl, { json });
      if (reply?.saved !== true) throw { status: 0, retryable: true };
      if (reply.heard) {
        this.#session.heard = reply.heard;
        this.dispatchEvent(new CustomEvent("heard", { detail: reply }));
      }
    } catch (error) {
      if (error.retryable || error.status === 401) throw error;
      if (!isSecondTry) {
        // The cause may be a stale CSRF token, or somebody else's sign-in.
        await this.checkIn();
        return this.#deliver(entry, true);
      }
      this.problem = null;
      this.#entries = this.#entries.map((other) =>
        other.token === entry.token ? { ...other, refusal: error.message, code: error.data?.code } : other,
      );
      return;
    }
    this.problem = null;
    this.dispatchEvent(new CustomEvent("saved", { detail: entry }));
    this.remove(entry);
  }

  #sendIn(delayMs) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), delayMs);
  }

  #setProblem(problem) {
    if (problem === this.problem) return;
    this.problem = problem;
    this.dispatchEvent(new Event("change"));
  }
}
