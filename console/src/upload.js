import { send } from "./api.js";

/** @typedef {{name: string, file: File, root: string}} Upload A folder's name is the root of its files' links. */

/**
 * As with `wend load`, hidden entries of a folder are left out.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Upload[]>}
 */
async function filesOf(entry, root = entry.isDirectory ? `${entry.name}/` : "") {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ name: entry.fullPath.replace(/^\//, ""), file, root }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Upload[][]} */
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return found.flat();
    for (const inner of some.filter(({ name }) => !name.startsWith("."))) found.push(await filesOf(inner, root));
  }
}

/** @param {File} file */
export const uploadOf = (file) => ({ name: file.name, file, root: "" });

/** @param {DataTransfer} dropped */
export async function uploadsIn(dropped) {
  const found = [...dropped.items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesOf(entry) : file ? [uploadOf(file)] : [];
  });
  return (await Promise.all(found)).flat();
}

/**
 * Stores all of them, or none.
 * @param {Upload[]} uploads
 * @returns {Promise<{version: number, warnings?: string[]}>}
 */
export async function upload(uploads) {
  const body = new FormData();
  body.append(
    "batch",
    new Blob([JSON.stringify({ put: uploads.map(({ name, root }) => ({ name, root, mayBeBare: root !== "" })) })]),
  );
  for (const { file } of uploads) body.append("source", file, "source");
  return (await send("batch", { method: "POST", body })).json();
}
