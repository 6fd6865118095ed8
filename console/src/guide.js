import { answerOf, post } from "./api.js";
import { byId, make, messageOf } from "./dom.js";
import { tree } from "./tree.js";

/**
 * @typedef {{path: string, count: number, types: Record<string, number>, samples?: string[], links?: Record<string, number>}} GuideRow
 * @typedef {GuideRow & {label: string, depth: number, below: GuidePath[]}} GuidePath
 */

const MOST_PATHS = 20_000;

/** For each label, the labels that the data has below it. @type {Map<string, Set<string>>} */
export const labelsBelow = new Map();

/**
 * Each row comes before those below it.
 * @param {GuideRow[]} rows
 */
function nested(rows) {
  /** @type {GuidePath[][]} */
  const [tops, above] = [[], []];
  labelsBelow.clear();
  for (const row of rows) {
    while (above.length > 0 && !row.path.startsWith(`${above.at(-1)?.path}.`)) above.pop();
    const parent = above.at(-1);
    const path = { ...row, label: row.path.slice(parent ? parent.path.length + 1 : 0), depth: above.length, below: [] };
    (parent?.below ?? tops).push(path);
    above.push(path);
    labelsBelow.set(parent?.label ?? "", (labelsBelow.get(parent?.label ?? "") ?? new Set()).add(path.label));
  }
  return tops;
}

/** @param {(path: string) => void} choose */
export async function showGuide(choose) {
  /** @type {(path: GuidePath) => import("./tree.js").Branch} */
  const branchOf = (path) => {
    const title = [Object.keys(path.types).join(", "), ...(path.samples ?? [])].join("\n");
    const links = path.links ? ` → ${Object.keys(path.links).slice(0, 3).join(", ")}` : "";
    return {
      head: [
        make("button", { className: "plain", title, onclick: () => choose(path.path) }, path.label),
        make("span", { className: "faint" }, `${path.count.toLocaleString("en")}${links}`),
      ],
      children: path.below.length > 0 ? () => path.below.map(branchOf) : undefined,
      isOpen: path.depth < 2 && path.below.length < 8,
    };
  };
  try {
    const { lines, end } = await answerOf(post("query", { query: "guide", lang: "schema", limit: MOST_PATHS }));
    const notes = [...(end.warnings ?? []), ...(lines.length === MOST_PATHS ? ["Only the first paths are shown."] : [])];
    const paths = nested(lines.map((line) => JSON.parse(line)));
    byId("guide").replaceChildren(tree(paths, branchOf), ...notes.map((note) => make("p", { className: "faint" }, note)));
  } catch (error) {
    byId("guide").replaceChildren(make("p", { className: "bad" }, messageOf(error)));
  }
}
