import { post, rowsOf } from "./api.js";
import { linkToSource } from "./dom.js";

/** @typedef {{node: string, source?: string, line?: number, site: number}} Place */

const LONGEST_ID = 5000;

/** The cells of a row that could be the ids of nodes. @param {string} line @returns {string[]} */
export const idsIn = (line) =>
  Object.values(JSON.parse(line)).filter((value) => typeof value === "string" && value.length < LONGEST_ID);

/**
 * Those that name nothing are left out.
 * @param {string[]} ids
 * @param {AbortSignal} [signal]
 * @param {string} [at] The version that they are of, if not the present.
 * @returns {Promise<Place[]>}
 */
export const locate = async (ids, signal, at) =>
  ids.length === 0 ? [] : rowsOf(post("query", { query: "locate", lang: "schema", from: [...new Set(ids)], at }, { signal }));

/** A link to the line of each node that a row names. @param {string} line */
export async function linksToSources(line) {
  // A piece of text has no place of its own, but its element has.
  const ids = idsIn(line).map((id) => id.replace(/\/(text|comment)\(\)\[\d+\]$/, ""));
  const row = JSON.parse(line);
  /** @type {{source?: string, line?: number}[]} */
  const places = typeof row.source === "string" && typeof row.line === "number" ? [row] : await locate(ids);
  return places.flatMap(({ source, line }) => (source ? linkToSource({ source, line }) : []));
}
