// A file dropped anywhere on the page is sent, as if it had been chosen.

const input = document.getElementById("worksheet-file");
const zone = input.closest(".drop-zone");
const holdsFiles = (event) => event.dataTransfer.types.includes("Files");

document.addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  zone.classList.add("ready");
});
document.addEventListener("dragleave", () => zone.classList.remove("ready"));
document.addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  zone.classList.remove("ready");
  input.files = event.dataTransfer.files;
  input.form.requestSubmit();
});
input.form.addEventListener("submit", () => zone.setAttribute("aria-busy", "true"));
window.addEventListener("pageshow", () => {
  zone.removeAttribute("aria-busy");
  input.form.reset();
});
