// A chain's control becomes a line of the control method.

const method = /** @type {HTMLTextAreaElement} */ (document.getElementById("id_method"));

for (const button of document.querySelectorAll("[data-offer]")) {
  button.addEventListener("click", () => {
    const offer = button.getAttribute("data-offer") ?? "";
    const typed = method.value.trim();
    if (!`\n${typed}\n`.includes(`\n${offer}\n`)) method.value = `${typed}\n${offer}`.trim();
    method.focus();
  });
}
