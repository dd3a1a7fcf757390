// On every page: sends the answers that a rating page left on this device, and says how that went.

const SESSION_PREFIX = "fmea.outbox-session.";
const RETRY_MS = 5000;

/** @typedef {{ seat: number, projectName: string, rateUrl: string }} Session */

/** @returns {Session[]} those with answers left, but for the one that this page sends itself */
function waitingSessions() {
  const own = JSON.parse(document.getElementById("rating-state")?.textContent ?? "{}").seat;
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(SESSION_PREFIX))
      .map((key) => JSON.parse(localStorage[key]))
      .filter(({ seat }) => seat !== own);
  } catch {
    return []; // the browser denies storage, so nothing can have been left there
  }
}

/**
 * @param {Session} session
 * @returns {(waiting: boolean, refused: boolean) => void} a function that updates the notice
 */
function addNotice({ projectName, rateUrl }) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById("unsent-answers"));
  const notice = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
  /** @param {string} selector */
  const part = (selector) => /** @type {HTMLElement} */ (notice.querySelector(selector));
  part("[data-project]").textContent = `${projectName}:`;
  part("a").setAttribute("href", rateUrl);
  notice.hidden = true;
  template.before(notice);
  return (waiting, refused) => {
    notice.hidden = !waiting && !refused;
    part("[data-waiting]").hidden = refused;
    part("[data-refused]").hidden = !refused;
  };
}

/** @param {Session} session */
async function send(session) {
  const { Outbox } = await import("./outbox.js");
  const outbox = new Outbox(session);
  try {
    await outbox.checkIn();
  } catch (error) {
    // On a shared device they may be somebody else's, and then stay until that person is back.
    const isAnothers = /** @type {{ status: number }} */ (error).status === 401;
    if (!isAnothers) setTimeout(send, RETRY_MS, session);
    return;
  }
  const show = addNotice(session);
  const draw = () => show(outbox.problem !== null, outbox.refused.length > 0);
  outbox.addEventListener("change", draw);
  draw();
  await outbox.send();
}

waitingSessions().forEach(send);
