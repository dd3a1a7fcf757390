// Ties each threshold's slider to its field, and keeps the reader's place when a newer result
// replaces the page's content.

document.addEventListener(
  "input",
  ({ target }) => {
    if (target.dataset.slides) document.getElementById(target.dataset.slides).value = target.value;
    const slider = document.querySelector(`[data-slides="${target.id}"]`);
    if (slider && target.value) slider.value = target.value;
  },
  true,
);

let restore = null;

document.addEventListener("htmx:beforeSwap", ({ detail: { target, shouldSwap } }) => {
  if (target.id !== "results" || !shouldSwap) return;
  const disclosures = [...target.querySelectorAll("details[id]")];
  const typed = [...target.querySelectorAll("input[id]:not([type='range'])")].filter(
    (input) => input.value !== input.defaultValue || input.ariaInvalid === "true",
  );
  // What was typed keeps the value that it was typed over, or a clash would go unseen.
  typed.push(...typed.flatMap(({ id }) => document.getElementById(`initial-${id}`) ?? []));
  restore = () => {
    for (const { id, open } of disclosures) document.getElementById(id)?.toggleAttribute("open", open);
    for (const { id, value } of typed) {
      const input = document.getElementById(id);
      if (!input) continue;
      input.value = value;
      // Once htmx is listening again, so that a trial threshold is counted anew.
      const recount = () => input.dispatchEvent(new Event("input", { bubbles: true }));
      document.addEventListener("htmx:afterSettle", recount, { once: true });
    }
  };
});

document.addEventListener("htmx:afterSwap", () => {
  restore?.();
  restore = null;
});
