const reference = document.getElementById("reference");

// Swagger UI takes its theme from a class, not from the media query.
const dark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.addEventListener("change", followTheme);
followTheme();

window.SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: false, // it puts a link inside each operation's button
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false, // it takes many seconds on a large result
  validatorUrl: null, // or it would send the schema's address to swagger.io
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = document.body.dataset.csrfToken;
    return request;
  },
});

// Swagger UI leaves its scrolling boxes out of a keyboard's reach, and the body's field unnamed.
new MutationObserver(() => {
  for (const box of reference.querySelectorAll("pre:not([tabindex])")) box.tabIndex = 0;
  for (const field of reference.querySelectorAll("textarea:not([aria-label])")) {
    field.ariaLabel = "Request body"; // in English, like the rest of the reference
  }
}).observe(reference, { childList: true, subtree: true });
