// Ticking every row of a list, and adding a level to a rating scale.

document.querySelector("[data-tick-all]")?.addEventListener("change", ({ target }) => {
  for (const box of target.form.querySelectorAll("[name=_selected_action]")) {
    box.checked = target.checked;
  }
});

document.querySelector("[data-add-level]")?.addEventListener("click", () => {
  const total = document.querySelector("[name=levels-TOTAL_FORMS]");
  const levels = document.getElementById("levels");
  const blank = document.getElementById("new-level").innerHTML;
  const index = levels.children.length;
  levels.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", index));
  total.value = index + 1;
  levels.lastElementChild.querySelector("input").focus();
});
