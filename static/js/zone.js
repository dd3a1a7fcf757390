// Tells the server this browser's time zone, for apps/core/moments.py. The page that signs someone
// in runs this too, so the first page that shows a moment already has it right.

const YEAR_IN_SECONDS = 365 * 24 * 60 * 60;

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const secure = location.protocol === "https:" ? "; secure" : "";
if (zone) {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `time_zone=${zone}; path=/; max-age=${YEAR_IN_SECONDS}; samesite=lax${secure}`;
}
