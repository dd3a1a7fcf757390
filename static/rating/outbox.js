// Answers wait here, in order, until the server has them. The list lives in localStorage, so it
// outlasts a reload, a lost connection and a sign-in that ran out.

import { request } from "../js/http.js";

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 8000;

const sameSubject = (a, b) =>
  a.kind === b.kind && a.id === b.id && a.round === b.round && a.paperOf === b.paperOf;

/** Fires "change" whenever its entries or its `problem` change, and "saved" for each entry. */
export class Outbox extends EventTarget {
  /** Why sending has paused: "waiting" for the server, "signedOut", or null. */
  problem = null;
  /** False where the browser denies storage: the entries then last only as long as the page. */
  isDurable = true;

  #key;
  #session;
  #inMemory = [];
  #sending = null;
  #timer;
  #retryMs = FIRST_RETRY_MS;
  #clockOffset;
  #latestTime = 0;

  /** `session` holds `seat`, `user`, `now`, `saveUrl` and `statusUrl`. */
  constructor(session) {
    super();
    this.#session = { ...session };
    // By seat, since a guest who opens their link again comes back as another user.
    this.#key = `fmea.outbox.${session.seat}`;
    this.#setClock(session.now);
  }

  #setClock(serverTime) {
    this.#clockOffset = serverTime - Date.now();
    this.#latestTime = Math.max(this.#latestTime, serverTime);
  }

  /** The server's time, never going back. With it the server can refuse an overtaken answer. */
  #nextTime() {
    this.#latestTime = Math.max(this.#latestTime + 1, Date.now() + this.#clockOffset);
    return this.#latestTime;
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
      if (entries.length) localStorage.setItem(this.#key, JSON.stringify(entries));
      else localStorage.removeItem(this.#key);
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
    const joined = last && !last.refusal && sameSubject(last, answer) ? entries.pop() : {};
    // A joined entry gets a new token, so the reply to its older self does not remove it.
    this.#entries = [
      ...entries,
      {
        ...answer,
        values: { ...joined.values, ...answer.values },
        summary: { ...joined.summary, ...answer.summary },
        givenAt: this.#nextTime(),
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
  async checkIn() {
    try {
      const status = await request(this.#session.statusUrl, { method: "GET" });
      // A captive portal answers 200 too.
      if (!status?.phase) throw { status: 0 };
      if (status.seat !== this.#session.seat) throw { status: 401 };
      this.#session.user = status.user;
      this.#setClock(status.now);
      document.body.dataset.csrfToken = status.csrfToken;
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
      this.#setProblem(error.status === 401 ? "signedOut" : "waiting");
      this.#sendIn(this.#retryMs);
      this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
    }
  }

  /** Resolves once the entry is saved or refused; throws if it has to wait. */
  async #deliver(entry, isSecondTry = false) {
    const { kind, id, round, paperOf, values, final, givenAt } = entry;
    const json = { kind, id, round, paperOf, values, final, givenAt, user: this.#session.user };
    try {
      const reply = await request(this.#session.saveUrl, { json });
      if (reply?.saved !== true) throw { status: 0, retryable: true };
    } catch (error) {
      if (error.retryable || error.status === 401) throw error;
      if (!isSecondTry) {
        // The cause may be a stale CSRF token, or somebody else's sign-in.
        await this.checkIn();
        return this.#deliver(entry, true);
      }
      this.problem = null;
      this.#entries = this.#entries.map((other) =>
        other.token === entry.token ? { ...other, refusal: error.message } : other,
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
