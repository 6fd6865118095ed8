import { Refusal, send } from "./api.js";
import { ask, counted, sizeOf, tell, withProgress } from "./dom.js";
import { inOwnWords } from "./messages.js";

/**
 * @typedef {import("./finder.js").Upload} Upload
 * @typedef {{name: string, format: string, bytes: number, version: number}} Source
 */

const ARCHIVE = /\.(zip|tgz|(tar|warc)(\.gz|\.zst)?)$/i;
const MOST_WARNINGS = 5;

/** @param {string} name */
const folderOf = (name) => name.replace(/[^/]*$/, "");

/**
 * Stores all of them as one version, or none. The user may choose to go on without those that do not parse.
 * @param {Upload[]} uploads
 * @returns {Promise<string[]>} The lines that tell how it went.
 */
export async function upload(uploads, skipInvalid = false) {
  const put = uploads.map(({ name, root }) => ({ name, root, mayBeBare: root !== undefined }));
  const body = new FormData();
  body.append("batch", new Blob([JSON.stringify({ put, skipInvalid })]));
  for (const { file } of uploads) body.append("source", file, "source");
  const doing = `Loading ${counted(uploads.length, "file")}, ${sizeOf(uploads.reduce((sum, { file }) => sum + file.size, 0))}`;
  try {
    const response = await withProgress(tell, () => doing, send("batch", { method: "POST", body }));
    const { version, warnings = [], skipped = [] } = await response.json();
    const more = warnings.length > MOST_WARNINGS ? [`And ${counted(warnings.length - MOST_WARNINGS, "more warning")}.`] : [];
    const loaded = `Loaded ${counted(uploads.length - skipped.length, "file")} as version ${version}.`;
    const lines = [loaded, ...warnings.slice(0, MOST_WARNINGS).map(inOwnWords), ...more];
    tell(lines.join("\n"));
    return lines;
  } catch (error) {
    const isOfOneFile = error instanceof Refusal && error.status === 400 && uploads.length > 1 && !skipInvalid;
    if (!isOfOneFile || !confirm(`${error.message}\n\nLoad the files that do parse?`)) throw error;
    return upload(uploads, true);
  }
}

/**
 * A browser does not tell which folder a file came from, so the user is asked, with the likeliest filled in.
 * @param {Upload[]} loose
 * @param {Source[]} sources
 * @returns {Promise<Upload[] | null>} Null if the user declines.
 */
async function placed(loose, sources) {
  const names = new Set(loose.map(({ name }) => name));
  const namesakes = sources.filter(({ name }) => names.has(name.slice(folderOf(name).length)));
  const likely = [...Map.groupBy(namesakes, ({ name }) => folderOf(name))].sort(
    ([, one], [, other]) => other.length - one.length,
  );
  const folders = [...new Set([...likely.map(([folder]) => folder), "", ...sources.map(({ name }) => folderOf(name))])];
  if (loose.length === 0 || folders.length === 1) return loose;

  const what = loose.length === 1 ? loose[0].name : counted(loose.length, "file");
  const question = `Into which folder shall ${what} go? Leave it empty for the top. A source of the same name is replaced.`;
  const folder = (await ask(question, { choices: folders.slice(0, 1000) }))?.trim().replace(/[^/]$/, "$&/");
  return folder === undefined ? null : loose.map(({ name, file }) => ({ name: folder + name, file }));
}

/**
 * @param {import("./finder.js").Finder} finder
 * @param {() => Promise<Source[]>} refresh Gives the sources as they are now.
 */
export async function load(finder, refresh) {
  await withProgress(tell, () => `Found ${counted(finder.found.length, "file")}`, finder.done);
  const { loose = [], inFolders = [] } = Object.groupBy(finder.found, ({ root }) => (root ? "inFolders" : "loose"));
  const archive = loose.find(({ name }) => ARCHIVE.test(name));
  if (archive) throw new Error(`Nothing was loaded. Unpack ${archive.name} and give its folder, or use the command wend load.`);
  if (finder.found.length === 0) throw new Error("Nothing was loaded, as no file was given. Hidden files are left out.");

  tell("");
  const others = await placed(loose, loose.length > 0 ? await refresh() : []);
  if (!others) return;
  const uploads = [...others, ...inFolders];
  const [first, ...warnings] = await upload(uploads);
  const names = new Set(uploads.map(({ name }) => name));
  const bareCount = (await refresh()).filter(({ name, format }) => format === "bare" && names.has(name)).length;
  const bare = bareCount > 0 ? ` Of ${counted(bareCount, "file")} in no format that Wend reads, only the name is kept.` : "";
  tell([first + bare, ...warnings].join("\n"));
}
