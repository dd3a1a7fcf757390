import { isLeaving } from "./leaving.js";

document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (isLeaving() && event.detail.xhr.getResponseHeader("HX-Refresh")) event.preventDefault();
});
