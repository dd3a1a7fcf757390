// Offers hazards from the server, or a fixed set of choices, under what is being typed.

import { request } from "./http.js";

const SHORTEST_QUERY = 3;
const PAUSE_MS = 200;

/**
 * Call this before adding other key handlers to `input`: the open list takes its keys first.
 * `catalogue` has a `label`, and a `url` or else `choicesFor`, which gives what to offer for a text.
 */
export function suggestFrom(catalogue, input, onPick) {
  const list = Object.assign(document.createElement("ul"), {
    id: `${input.id}-suggestions`,
    className: "suggestions",
  });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", catalogue.label);
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-haspopup", "listbox");
  // A box of several lines may not take the role of a combobox, which would say that it opened.
  const news = Object.assign(document.createElement("span"), { className: "visually-hidden" });
  news.setAttribute("aria-live", "polite");
  const { choicesFor } = catalogue;
  let hazards = [];
  let current = -1;
  let timer;

  function option(hazard, index) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}` });
    const lines = (hazard.lines ?? [hazard.effect]).map((textContent) =>
      Object.assign(document.createElement("small"), { textContent }),
    );
    item.setAttribute("role", "option");
    item.append(hazard.name, ...lines);
    item.addEventListener("click", (event) => {
      event.stopPropagation();
      pick(hazard);
    });
    return item;
  }

  function show(found) {
    clearTimeout(timer);
    hazards = found;
    list.replaceChildren(...found.map(option));
    highlight(-1);
    news.textContent = found.length ? `${catalogue.label}: ${found.length}` : "";
    if (found.length) {
      input.after(list);
      input.setAttribute("aria-controls", list.id);
      list.scrollIntoView({ block: "nearest" });
    } else {
      list.remove();
      input.removeAttribute("aria-controls");
    }
  }

  function highlight(index) {
    current = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  function pick(hazard) {
    show([]);
    onPick(hazard);
  }

  async function look() {
    const query = input.value;
    const url = `${catalogue.url}?${new URLSearchParams({ q: query.slice(0, 200) })}`;
    const reply = await request(url, { method: "GET" }).catch(() => ({ hazards: [] }));
    if (input.value === query && document.activeElement === input) show(reply.hazards);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    highlight(-1);
    if (!choicesFor && !news.isConnected) input.after(news);
    if (choicesFor) show(choicesFor(input.value));
    else if (input.value.trim().length < SHORTEST_QUERY) show([]);
    else timer = setTimeout(look, PAUSE_MS);
  });
  if (choicesFor) input.addEventListener("focus", () => show(choicesFor("")));
  input.addEventListener("keydown", (event) => {
    if (!list.isConnected || event.isComposing) return;
    if (event.key === "ArrowDown") highlight((current + 1) % hazards.length);
    else if (event.key === "ArrowUp" && current >= 0) highlight(current - 1);
    else if (event.key === "Enter" && current >= 0) pick(hazards[current]);
    else if (event.key === "Escape" && !choicesFor) show([]);
    else return;
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  // Closing at once would shift the button below away from the tap that took the focus.
  input.addEventListener("blur", () => {
    clearTimeout(timer);
    timer = setTimeout(show, PAUSE_MS, []);
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps focus
}
