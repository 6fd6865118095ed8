import { make } from "./dom.js";

/** @typedef {{name: string, file: File, root?: string}} Upload A folder's name is the root of its files' links. */

/** As with `wend load`, a folder's hidden files and editors' backups are left out. */
const PASSED_OVER = /^\.|.~$|^#.+#$/;

/**
 * Opens the browser's chooser. It gives nothing if that is closed, or if the folder is empty.
 * @param {{multiple?: boolean, webkitdirectory?: boolean}} kind
 * @returns {Promise<File[]>}
 */
export function choose(kind) {
  const input = make("input", { type: "file", ...kind });
  return new Promise((resolve) => {
    for (const type of ["change", "cancel"]) input.addEventListener(type, () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

/** Finds the files that were dropped or chosen. */
export class Finder {
  /** So far. @type {Upload[]} */
  found = [];

  /** @type {Promise<unknown>} */
  done = Promise.resolve();

  /** @param {File[]} files */
  static ofChosen(files) {
    const finder = new Finder();
    for (const file of files) {
      const [folder, ...below] = file.webkitRelativePath.split("/");
      if (below.length === 0) finder.found.push({ name: file.name, file });
      else if (!below.some((step) => PASSED_OVER.test(step)))
        finder.found.push({ name: file.webkitRelativePath, file, root: `${folder}/` });
    }
    return finder;
  }

  /** @param {DataTransfer} dropped */
  static ofDropped(dropped) {
    const finder = new Finder();
    const walks = [...dropped.items].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? finder.#walk(entry, `${entry.name}/`) : file && finder.found.push({ name: file.name, file });
    });
    finder.done = Promise.all(walks);
    return finder;
  }

  /**
   * Each call to the browser takes milliseconds, so all are made at once.
   * @param {FileSystemEntry} entry
   * @param {string} root
   * @returns {Promise<unknown>}
   */
  async #walk(entry, root) {
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
      return this.found.push({ name: entry.fullPath.slice(1), file, root });
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    const walks = [];
    for (;;) {
      /** @type {FileSystemEntry[]} */
      const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (some.length === 0) return Promise.all(walks);
      walks.push(...some.filter(({ name }) => !PASSED_OVER.test(name)).map((inner) => this.#walk(inner, root)));
    }
  }
}
