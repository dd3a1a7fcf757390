// Small behaviours that any page asks for with data- attributes. See docs/style.md.

const BUSY_MS = 8000;
const COPIED_MS = 2000;

function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });
}

// Runs while capturing, so that a refusal also stops htmx and the page's own handlers.
function confirmSubmit(event) {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  const unsaved = [...document.querySelectorAll("form[data-unsaved]")].filter(
    (form) => form !== event.target,
  );
  const questions = [...unsaved.map((form) => form.dataset.unsavedQuestion), question];
  if (questions.some((each) => each && !window.confirm(each))) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

function release(form) {
  delete form.dataset.submitting;
  for (const button of form.elements) button.classList.remove("busy");
}

// The button is not disabled, since its name and value would then be left out of the post.
function guardDoubleSubmit(form, event) {
  if (event.defaultPrevented || form.getAttribute("method")?.toLowerCase() !== "post") return;
  if ("submitting" in form.dataset) {
    event.preventDefault();
    return;
  }
  form.dataset.submitting = "";
  event.submitter?.classList.add("busy");
  // A download or a lost connection leaves the page in place.
  setTimeout(() => release(form), BUSY_MS);
}

// navigator.clipboard is missing over plain HTTP, so fall back to copying a selection.
async function copy(button) {
  const source = document.querySelector(button.dataset.copy);
  if (source.select) source.select();
  else getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.value ?? source.textContent.trim());
  } catch {
    if (!document.execCommand("copy")) return;
  }
  button.dataset.label ??= button.textContent;
  button.textContent = document.body.dataset.copiedText;
  document.getElementById("announcer").textContent = button.textContent;
  setTimeout(() => (button.textContent = button.dataset.label), COPIED_MS);
}

// A browser whose own menus are in English drops the comma from a number: "1,5" would become 15.
function keepDecimalComma(_input, event) {
  const hasDecimalComma = (0.5).toLocaleString(document.documentElement.lang).includes(",");
  if (!hasDecimalComma || !event.data?.includes(",")) return;
  event.preventDefault();
  document.execCommand("insertText", false, event.data.replace(",", "."));
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu.contains(except)) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

function keepMenuOnScreen({ target }) {
  if (!target.matches("details.menu[open]")) return;
  const items = target.querySelector(".menu-items");
  if (items.getBoundingClientRect().left < 0) items.classList.add("from-left");
}

function showCurrentTab(tabs) {
  const current = tabs.querySelector("[aria-current]");
  const hintAtMore = () =>
    tabs.classList.toggle("more-after", tabs.scrollLeft + tabs.clientWidth < tabs.scrollWidth - 4);
  tabs.addEventListener("scroll", hintAtMore, { passive: true });
  new ResizeObserver(() => {
    if (current) tabs.scrollLeft = current.offsetLeft - (tabs.clientWidth - current.offsetWidth) / 2;
    hintAtMore();
  }).observe(tabs);
}

function showConnectionProblem(text) {
  const notice = document.getElementById("connection-notice");
  if (notice.textContent !== text) notice.textContent = text;
  notice.hidden = !text;
}

document.addEventListener("submit", confirmSubmit, true);
document.addEventListener("toggle", keepMenuOnScreen, true);
on("beforeinput", "input[type=number]", keepDecimalComma);
on("input", "form[data-unsaved-question]", (form) => (form.dataset.unsaved = ""));
on("submit", "form", guardDoubleSubmit);
on("change", "[data-autosubmit]", (_, { target }) => target.form?.requestSubmit());
on("click", "[data-copy]", copy);
on("click", "[data-print]", () => window.print());
on("click", "[data-back]", () => history.back());
on("click", "[data-open-dialog]", (button) =>
  document.querySelector(button.dataset.openDialog).showModal(),
);
on("click", "[data-close-dialog]", (button) => button.closest("dialog").close());
document.addEventListener("click", ({ target }) => closeMenus(target));
document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));
window.addEventListener("pageshow", () =>
  document.querySelectorAll("form[data-submitting]").forEach(release),
);

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = document.body.dataset.csrfToken;
});
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) showConnectionProblem("");
  else detail.elt.querySelector(":scope > [data-if-unsent]")?.removeAttribute("hidden");
});
document.addEventListener("htmx:sendError", () =>
  showConnectionProblem(document.body.dataset.offlineText),
);
document.addEventListener("htmx:responseError", () =>
  showConnectionProblem(document.body.dataset.failedText),
);

document.querySelectorAll(".tabs").forEach(showCurrentTab);
document.querySelector("[aria-invalid='true']")?.focus();
