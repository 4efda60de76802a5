// Files that come in, and the download that this tab has asked for.

import { act } from "./controls.js";
import { alertWith, target } from "./dom.js";
import { afterDrawing } from "./exchange.js";

const MOST_BYTES = 30e6;
const MOST_FILES = 500;

/** The ids of this tab's actions. @type {Set<string>} */
export const asked = new Set();

/** @param {File} file @returns {Promise<string>} */
async function upload(file) {
  if (file.size > MOST_BYTES) throw `${file.name} is larger than 30 MB, the most that the workbench takes.`;
  const sent = await fetch(`upload?name=${encodeURIComponent(file.name)}`, {
    method: "POST",
    body: file,
  }).catch(() =>
    Promise.reject(`${file.name} could not be read. If it is a folder, drop the files in it, or a zip.`),
  );
  const { record, refusal } = await sent.json();
  if (refusal) throw refusal;
  return record;
}

/** @param {File[]} files */
async function bring(files) {
  if (files.length > MOST_FILES)
    return alertWith(`Drop up to ${MOST_FILES} files at a time, or a zip of them.`);
  document.body.toggleAttribute("data-uploading", true);
  try {
    if (files.length) act({ do: "import_files", uploads: await Promise.all(files.map(upload)) });
  } catch (error) {
    alertWith(String(error));
  }
  document.body.toggleAttribute("data-uploading", false);
}

export function bindFiles() {
  addEventListener("change", (event) => {
    const chooser = target(event, "#files");
    if (!chooser) return;
    bring([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    bring([...event.dataTransfer.files]);
  });
  afterDrawing.push(() => {
    const link = document.getElementById("download");
    if (link && asked.delete(link.dataset.askedBy ?? "")) link.click();
  });
}
