// This page's queue, and what the page says about who is signed in.

import { Uploads } from "../js/uploads.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {Element} parent
 * @param {string} selector
 */
export const partOf = (parent, selector) =>
  /** @type {HTMLElement} */ (parent.querySelector(selector));

/** @param {string} id of a template */
export function copyOf(id) {
  const { content } = /** @type {HTMLTemplateElement} */ (byId(id));
  return /** @type {HTMLElement} */ (content.children[0].cloneNode(true));
}

export const facts = /** @type {Record<string, string>} */ (byId("unsent-uploads").dataset);

/** Only on a project's pages. */
export const owner = {
  seat: Number(facts.seat),
  projectName: facts.projectName,
  statusUrl: facts.statusUrl,
  cardUrl: facts.cardUrl,
};

export const uploads = new Uploads();
