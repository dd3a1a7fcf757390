// The photos in the row's dialog.

import { request } from "../../js/http.js";
import { attempt, tell } from "./commands.js";
import { config, texts } from "./state.js";
import { post, save } from "./sync.js";

const UPLOAD_TIMEOUT_MS = 180000;

const part = (name) => document.querySelector(`#details [data-part=${name}]`);
const template = document.getElementById("photo-template").content.firstElementChild;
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

function upload(row, file) {
  tell(texts.uploading);
  const body = new FormData();
  body.append("photo", file);
  return attempt(async () => {
    const url = `${config.url}${row.id}/photos/`;
    const photo = await request(url, { body, timeout: UPLOAD_TIMEOUT_MS });
    row.photos = [...row.photos.filter(({ id }) => id !== photo.id), photo];
  }, texts.uploaded);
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
    await save(); // a new row needs its id first
    if (row.id === null) return tell(texts.unsaved, true);
    for (const file of files) if (!(await upload(row, file))) break;
  });
}
