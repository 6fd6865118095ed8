import { linesOfBindings, parametersIn, prefixesIn } from "./bindings.js";
import { byId, field, make } from "./dom.js";

/** @typedef {import("./api.js").Query} Query */

const MOST_KEPT = 40;

/** They are about the sample. None sets a field, which would stay behind for the next query. */
const EXAMPLES = {
  "Every page that a visitor can reach": 'node("site/index.html").(_*.a.@href=>)*',
  "Broken links and anchors": "broken links.",
  "The titles of recent books, in XPath": "//book[@year > 1995]/title",
  "How many books each author has, in select": "select A, books: count(B) from _*.book B, B.author.last A group by A",
  "What each part weighs in all, in rules":
    "weight(P, sum(G)) :- P {has*} Part, Part {grams} G.\n?- weight(P, Grams) order by Grams desc.",
};

/** @returns {Query[]} */
const past = () => JSON.parse(localStorage.getItem("history") ?? "[]");

/** @param {Query} query */
export function remember(query) {
  const others = past().filter((earlier) => JSON.stringify(earlier) !== JSON.stringify(query));
  localStorage.setItem("history", JSON.stringify([query, ...others].slice(0, MOST_KEPT)));
  list();
}

function list() {
  /** @param {string} text @param {Query} query */
  const option = (text, query) => make("option", { value: linkTo(query) }, text.slice(0, 100));
  const examples = Object.entries(EXAMPLES).map(([meaning, query]) => option(meaning, { query }));
  byId("history").replaceChildren(
    make("option", { value: "" }, "History and examples"),
    make("optgroup", { label: "History" }, ...past().map((query) => option(query.query, query))),
    make("optgroup", { label: "On the sample" }, ...examples),
  );
}

/** @param {(query: Query) => void} choose */
export function startHistory(choose) {
  byId("history").onchange = () => {
    const chosen = queryIn(new URLSearchParams(field("history").value.replace(/^[^?]*/, "")));
    if (chosen) choose(chosen);
  };
  list();
}

/** A query as the fragment of a link, which a browser sends to no server. @param {Query} query */
export function linkTo({ query, lang = "auto", from = [], pairs, params = {}, prefixes = {}, at, since, find, within, by }) {
  const parts = new URLSearchParams({ q: query, ...(lang !== "auto" && { lang }), ...(pairs && { pairs: "1" }) });
  for (const [name, value] of Object.entries({ at, since, find, within, by })) {
    if (value !== undefined && value !== "") parts.append(name, `${value}`);
  }
  for (const start of from) parts.append("from", start);
  for (const line of linesOfBindings(params)) parts.append("param", line);
  for (const line of linesOfBindings(prefixes)) parts.append("prefix", line);
  return `#query?${parts}`;
}

/** @param {URLSearchParams} parts @returns {Query | null} */
export function queryIn(parts) {
  const query = parts.get("q");
  if (query === null) return null;
  return {
    query,
    lang: parts.get("lang") ?? "auto",
    from: parts.getAll("from"),
    pairs: parts.has("pairs"),
    params: parametersIn(parts.getAll("param")),
    prefixes: prefixesIn(parts.getAll("prefix")),
    at: parts.get("at") ?? undefined,
    since: parts.get("since") ?? undefined,
    find: parts.get("find") ?? undefined,
    within: parts.has("within") ? Number(parts.get("within")) : undefined,
    by: parts.get("by") ?? undefined,
  };
}
