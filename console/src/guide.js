import { answerOf, post } from "./api.js";
import { loadLabels } from "./completion.js";
import { byId, make } from "./dom.js";
import { atEachVersion } from "./pulse.js";
import { tree } from "./tree.js";

/**
 * @typedef {{path: string, count: number, types: Record<string, number>, samples?: string[], links?: Record<string, number>,
 *   below?: number}} GuideRow
 * @typedef {import("./api.js").Answer} Level
 */

const MOST_PATHS = 20_000;

/** The paths that the user has opened, which stay open as the data changes. */
const opened = new Set([""]);

/** The levels that are drawn, by the path above each. @type {Map<string, Level>} */
let levels = new Map();

/** @param {string} path @param {AbortSignal} [signal] */
const levelBelow = (path, signal) =>
  answerOf(post("query", { query: "guide below :path", lang: "schema", params: { path }, limit: MOST_PATHS }, { signal }));

/**
 * @param {string} parent
 * @param {(path: string) => void} choose
 * @returns {Promise<import("./tree.js").Branch[]>}
 */
async function branchesBelow(parent, choose) {
  const level = levels.get(parent) ?? (await levelBelow(parent));
  levels.set(parent, level);
  const branches = level.lines.map((line) => {
    /** @type {GuideRow} */
    const { path, count, types, samples = [], links, below } = JSON.parse(line);
    const title = [Object.keys(types).join(", "), ...samples].join("\n");
    const targets = links ? ` → ${Object.keys(links).slice(0, 3).join(", ")}` : "";
    const label = path.slice(parent === "" ? 0 : parent.length + 1);
    return {
      head: [
        make("button", { className: "plain", title, onclick: () => choose(path) }, label),
        make("span", { className: "faint" }, `${count.toLocaleString("en")}${targets}`),
      ],
      children: below ? () => branchesBelow(path, choose) : undefined,
      isOpen: opened.has(path),
      toggled: (/** @type {boolean} */ isOpen) => (isOpen ? opened.add(path) : opened.delete(path)),
    };
  });
  return level.lines.length < MOST_PATHS ? branches : [...branches, { head: ["Only the first paths are shown."] }];
}

/**
 * @param {(path: string) => void} choose
 * @param {AbortSignal} signal
 */
export function showGuide(choose, signal) {
  /** @param {Map<string, Level>} some */
  const outline = (some) => [...opened].flatMap((path) => some.get(path)?.lines ?? []).join();
  async function refresh() {
    const fresh = new Map();
    for (const path of opened) fresh.set(path, await levelBelow(path, signal));
    const isSame = outline(fresh) === outline(levels) && byId("guide").querySelector("ul");
    levels = fresh;
    if (!isSame) {
      const notes = (levels.get("")?.end.warnings ?? []).map((note) => make("p", { className: "faint" }, note));
      const top = tree(await branchesBelow("", choose), (branch) => branch);
      byId("guide").replaceChildren(top, ...notes);
    }
    await loadLabels(signal);
  }
  return atEachVersion(signal, refresh, (message) => byId("guide").replaceChildren(make("p", { className: "bad" }, message)));
}
