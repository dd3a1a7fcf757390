// As much of a browser as the queues use, and a server that a test scripts.

import { register } from "node:module";

// The scripts are modules without saying so. A query on one goes to its imports too, so that each
// `open` is a fresh page.
const hooks = `
  export function resolve(name, context, next) {
    const query = name.startsWith(".") && context.parentURL.match(/\\/static\\/.*(\\?.*)/)?.[1];
    return next(name + (query || ""), context);
  }
  export const load = (url, context, next) =>
    next(url, url.includes("/static/") ? { ...context, format: "module" } : context);
`;
register(`data:text/javascript,${encodeURIComponent(hooks)}`);

let pages = 0;

/** The exports of these scripts, as on a page that has just been opened. */
export async function open(...paths) {
  pages += 1;
  const exports = {};
  for (const path of paths) Object.assign(exports, await import(`../../static/${path}?${pages}`));
  return exports;
}

class Storage {
  isFull = false;
  #items = new Map();
  getItem = (key) => this.#items.get(key) ?? null;
  removeItem = (key) => this.#items.delete(key);
  setItem(key, value) {
    if (this.isFull) throw new DOMException("full", "QuotaExceededError");
    this.#items.set(key, value);
  }
}

export const refusal = (status, message, field = null, code = "invalid") =>
  Response.json({ code, errors: [{ field, message }] }, { status });

export function lostReply() {
  throw new TypeError("Failed to fetch");
}

/** A new device. `server.answer(body, url)` answers each POST, and `received` lists the bodies. */
export function newDevice(answer, elements = {}) {
  const server = { answer, received: [], isReachable: true, seat: 7 };
  Object.assign(globalThis, {
    localStorage: new Storage(),
    sessionStorage: new Storage(),
    setTimeout: () => 0, // a test says when to try again
    document: {
      body: { dataset: {} },
      getElementById: (id) => elements[id] ?? { dataset: {} },
      querySelectorAll: () => elements.headings ?? [],
    },
    async fetch(url, { method, body }) {
      if (!server.isReachable) lostReply();
      if (method === "GET") return Response.json({ phase: "setup", seat: server.seat, user: 1 });
      const sent = typeof body === "string" ? JSON.parse(body) : Object.fromEntries(body);
      server.received.push(sent);
      const reply = await server.answer(sent, url);
      return reply instanceof Response ? reply : Response.json(reply);
    },
  });
  return server;
}

/** Answers the next request with `answer`, and later ones as before. */
export function once(server, answer) {
  const usual = server.answer;
  server.answer = (...request) => {
    server.answer = usual;
    return answer(() => usual(...request));
  };
}
