// The poster's form. What is typed stays on the phone until the server has it.

import { request } from "../js/http.js";

// Not the name: phones are shared. With the key, sending it again makes no second report.
const KEPT = ["text", "department", "happened_on", "happened_at", "key"];
const KEPT_MS = 24 * 60 * 60 * 1000;
const TIMEOUT_MS = 120000;

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 */
function field(form, name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/**
 * A browser may refuse storage. The page itself then still holds the text.
 * @param {(storage: Storage) => void} use
 */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {}
}

/**
 * @param {HTMLFormElement} form
 * @param {string} draft
 */
function keepDraft(form, draft) {
  withStorage((storage) => {
    const saved = JSON.parse(storage.getItem(draft) ?? "null");
    if (!saved?.values.text || Date.now() - saved.at > KEPT_MS) storage.removeItem(draft);
    else if (!field(form, "text").value) {
      for (const name of KEPT) field(form, name).value = saved.values[name];
    }
  });
  form.addEventListener("input", () => {
    const values = Object.fromEntries(KEPT.map((name) => [name, field(form, name).value]));
    withStorage((storage) => storage.setItem(draft, JSON.stringify({ at: Date.now(), values })));
  });
}

/**
 * @param {HTMLFormElement} form
 * @param {string} draft
 */
async function send(form, draft) {
  const notice = /** @type {HTMLElement} */ (form.querySelector("#refusal"));
  const button = /** @type {HTMLButtonElement} */ (form.querySelector("button"));
  const photo = field(form, "photo");
  notice.hidden = true;
  button.disabled = true;
  button.classList.add("busy");
  try {
    if ((photo.files?.[0]?.size ?? 0) > Number(photo.dataset.largest)) {
      photo.value = "";
      throw new Error(photo.dataset.tooLarge);
    }
    const options = { body: new FormData(form), timeout: TIMEOUT_MS };
    const reply = await request(form.action, /** @type {any} */ (options));
    // A guest network's own page also answers with 200.
    if (!reply.next) throw new Error(document.body.dataset.offlineText);
    withStorage((storage) => storage.removeItem(draft));
    form.reset();
    location.replace(reply.next);
  } catch (error) {
    const { message, data } = /** @type {Error & {data?: any}} */ (error);
    const atFault = field(form, data?.errors?.[0]?.field ?? "");
    if (atFault === photo) photo.value = ""; // a phone offers no way to take it out
    notice.textContent = `${message} ${form.dataset.kept}`;
    notice.hidden = false;
    atFault?.focus();
    notice.scrollIntoView({ block: "nearest" });
    button.disabled = false;
    button.classList.remove("busy");
  }
}

const form = document.querySelector("form#incident");
if (form instanceof HTMLFormElement) {
  const draft = form.dataset.draft ?? "";
  keepDraft(form, draft);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(form, draft);
  });
}
