// The photos in the row's dialog.

import { request } from "../../js/http.js";
import { photoFrom, randomKey } from "../../js/uploads.js";
import { facts, owner, uploads } from "../../site_walk/page.js";
import { attempt, tell } from "./commands.js";
import { config, texts } from "./state.js";
import { post, save } from "./sync.js";

const part = (name) => document.querySelector(`#details [data-part=${name}]`);
const template = document.getElementById("photo-template").content.firstElementChild;
const rowsByUpload = new Map();
let drawn;

export function drawPhotos(row) {
  part("choose-photo").hidden = !row.editable;
  const look = [row.key, row.editable, ...row.photos.map(({ id }) => id)].join();
  if (look === drawn) return;
  drawn = look;
  part("photos").replaceChildren(...row.photos.map((photo) => figure(row, photo)));
}

function figure(row, { id, url, thumbnail, caption }) {
  const item = template.cloneNode(true);
  const [link, input, button] = item.children;
  link.href = url;
  link.firstElementChild.src = thumbnail;
  Object.assign(input, { value: caption, readOnly: !row.editable });
  input.hidden = !row.editable && !caption;
  input.addEventListener("change", () =>
    attempt(async () => {
      caption = await saveCaption(id, input, caption);
      row.photos = row.photos.map((photo) => (photo.id === id ? { ...photo, caption } : photo));
    }),
  );
  button.hidden = !row.editable;
  button.addEventListener("click", () => {
    if (!window.confirm(button.dataset.question)) return;
    attempt(async () => {
      await post(`photos/${id}/remove/`);
      row.photos = row.photos.filter((photo) => photo.id !== id);
      part("choose-photo").focus();
    });
  });
  return item;
}

/** Resolves to the caption that stands. `expected` is the one that this page last saw. */
async function saveCaption(id, input, expected) {
  const body = new URLSearchParams({ caption: input.value, expected });
  try {
    return (await request(`${config.url}photos/${id}/caption/`, { body })).caption;
  } catch (error) {
    if (error.data?.code !== "stale") throw error;
    const { theirs } = error.data;
    if (window.confirm(`${error.message} ${texts.replace}`)) return saveCaption(id, input, theirs);
    input.value = theirs;
    return theirs;
  }
}

/** It is kept on the device first. A row that has no id yet travels with its photo. */
async function keep(row, file) {
  tell(texts.uploading);
  const key = randomKey();
  const values = Object.fromEntries(Object.keys(row.textEdits).map((field) => [field, row.get(field)]));
  const target =
    row.id === null
      ? { url: config.url, newRow: { key: row.key, values } }
      : { url: `${config.url}${row.id}/photos/` };
  rowsByUpload.set(key, row);
  await uploads.add({ key, owner, label: `${row.get("name")} · ${file.name}`, ...target }, await photoFrom(file));
  return key;
}

async function sendPhotos(keys) {
  await save(); // so that a new row lands in its place
  await uploads.send();
  const left = (await uploads.list()).filter(({ key }) => keys.includes(key));
  const refused = left.find(({ refusal }) => refusal);
  if (refused) tell(refused.refusal, true);
  else if (left.length) tell(uploads.isDurable ? facts.photoWaits : facts.full, !uploads.isDurable);
}

function showSent({ detail: { upload, reply } }) {
  const row = rowsByUpload.get(upload.key);
  if (!row) return;
  row.photos = [...row.photos.filter(({ id }) => id !== reply.id), reply];
  tell(texts.uploaded);
}

export function startPhotos(currentRow) {
  const chooser = part("photo-file");
  part("choose-photo").addEventListener("click", () => {
    if (currentRow().get("name").trim()) chooser.click();
    else tell(texts.needsName, true);
  });
  chooser.addEventListener("change", async () => {
    const row = currentRow();
    const files = [...chooser.files];
    chooser.value = "";
    const keys = [];
    for (const file of files) keys.push(await keep(row, file));
    await sendPhotos(keys);
  });
  uploads.addEventListener("sent", showSent);
}
