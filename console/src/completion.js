import { post, rowsOf } from "./api.js";

/** @typedef {{label: string, name: string, after: string[]}} Label `label` is the name as a path spells it. */

const MOST_LABELS = 50_000;

const WORD = /[@$]?[\p{L}\d_-]*(:[\p{L}\d_-]*)?$/u;
const LAST_STEP = /(`[^`]*`|[@$]?[\p{L}\d_:-]+)[./[]$/u;
const XML_NAME = /^@?(?:([\p{L}_][\p{L}\d_.-]*):)?[\p{L}_][\p{L}\d_.-]*$/u;
const LIKE_XPATH = /^\s*([\w-]*\(\s*)*\/|::/;

/** @type {Label[]} */
let labels = [];

/** So that what is typed before there are any labels is completed too. */
const firstLoad = Promise.withResolvers();

/** @param {AbortSignal} signal */
export async function loadLabels(signal) {
  labels = await rowsOf(post("query", { query: "guide labels", lang: "schema", limit: MOST_LABELS }, { signal }));
  firstLoad.resolve(undefined);
}

/**
 * XPath has no backticks, and refuses a prefix that is not bound.
 * @param {string} name
 * @param {Record<string, string>} prefixes
 */
function inXPath(name, prefixes) {
  const [isName, prefix] = name.match(XML_NAME) ?? [];
  if (isName && (!prefix || Object.hasOwn(prefixes, prefix))) return name;
  const [sigil, bare] = name.startsWith("@") ? ["@", name.slice(1)] : ["", name];
  const pieces = bare.split('"').map((piece) => `"${piece}"`);
  return `${sigil}*[name() = ${pieces.length === 1 ? pieces[0] : `concat(${pieces.join(`, '"', `)})`}]`;
}

/**
 * Offers all labels, and first those that the data has below the one before.
 * @param {import("@codemirror/autocomplete").CompletionContext} context
 * @param {import("./api.js").Query} query
 * @returns {Promise<import("@codemirror/autocomplete").CompletionResult | null>}
 */
export async function complete({ state, pos, explicit }, { query, lang, prefixes = {} }) {
  if (lang === "search") return null;
  await firstLoad.promise;
  const isXPath = lang === "xpath" || (lang === "auto" && LIKE_XPATH.test(query));
  const line = state.sliceDoc(Math.max(state.doc.lineAt(pos).from, pos - 500), pos);
  const unclosed = line.replace(/`[^`]*`|"(\\.|[^"\\])*"|'[^']*'/g, "").match(/[`"']/)?.[0];
  if (unclosed && unclosed !== "`") return null;

  const isQuoted = unclosed === "`";
  const word = isQuoted ? line.slice(line.lastIndexOf("`")) : (line.match(WORD)?.[0] ?? "");
  const from = pos - word.replace(/^:/, "").length;
  const parent = line
    .slice(0, line.length - word.length)
    .match(LAST_STEP)?.[1]
    .replaceAll("`", "");
  const isLikely = (/** @type {Label} */ { after }) => after.includes(parent ?? "");
  if (from === pos && !explicit && !(parent && labels.some(isLikely))) return null;

  // The labels of RDF are listed without a prefix.
  const typed = word.match(/^@?[\p{L}_][\p{L}\d_-]*:/u)?.[0] ?? "";
  const prefix = labels.some(({ name }) => name.startsWith(typed)) ? "" : typed;
  const options = labels.flatMap((known) => {
    if (prefix && !/^[\p{L}\d_-]+$/u.test(known.label)) return [];
    const name = prefix + known.name;
    const spelt = isQuoted ? `\`${name.replaceAll("`", "``")}\`` : prefix + known.label;
    return { label: isQuoted ? spelt : name, apply: isXPath ? inXPath(name, prefixes) : spelt, boost: isLikely(known) ? 50 : 0 };
  });
  return { from, to: isQuoted && state.sliceDoc(pos, pos + 1) === "`" ? pos + 1 : pos, options };
}
