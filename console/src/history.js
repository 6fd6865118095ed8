import { linesOfBindings, parametersIn, prefixesIn } from "./bindings.js";
import { byId, field, make } from "./dom.js";

/** @typedef {import("./api.js").Query} Query */

const MOST_KEPT = 40;

/** They are about the sample. @type {Query[]} */
export const EXAMPLES = [
  { query: "(_*.a.@href=>)*", from: ["site/index.html"] },
  { query: "links.", lang: "check" },
  { query: "//book[@year > 1995]/title" },
  { query: "select A, books: count(B) from _*.book B, B.author.last A group by A" },
  { query: "weight(P, sum(G)) :- P {has*} Part, Part {grams} G.\n?- weight(P, Grams) order by Grams desc." },
];

/** @returns {Query[]} */
const past = () => JSON.parse(localStorage.getItem("history") ?? "[]");

/** @param {Query} query */
export function remember(query) {
  const others = past().filter((earlier) => JSON.stringify(earlier) !== JSON.stringify(query));
  localStorage.setItem("history", JSON.stringify([query, ...others].slice(0, MOST_KEPT)));
  list();
}

function list() {
  /** @param {string} label @param {Query[]} queries */
  const group = (label, queries) =>
    make(
      "optgroup",
      { label },
      ...queries.map((query) => make("option", { value: JSON.stringify(query) }, query.query.slice(0, 100))),
    );
  byId("history").replaceChildren(
    make("option", { value: "" }, "History and examples"),
    group("History", past()),
    group("On the sample", EXAMPLES),
  );
}

/** @param {(query: Query) => void} choose */
export function startHistory(choose) {
  byId("history").onchange = () => field("history").value && choose(JSON.parse(field("history").value));
  list();
}

/** A query as the fragment of a link, which a browser sends to no server. @param {Query} query */
export function linkTo({ query, lang = "auto", from = [], pairs, params = {}, prefixes = {} }) {
  const parts = new URLSearchParams({ q: query, ...(lang !== "auto" && { lang }), ...(pairs && { pairs: "1" }) });
  for (const start of from) parts.append("from", start);
  for (const line of linesOfBindings(params)) parts.append("param", line);
  for (const line of linesOfBindings(prefixes)) parts.append("prefix", line);
  return `#query?${parts}`;
}

/** @returns {Query | null} */
export function linkedQuery() {
  const parts = new URLSearchParams(location.hash.replace(/^[^?]*/, ""));
  const query = parts.get("q");
  if (query === null) return null;
  return {
    query,
    lang: parts.get("lang") ?? "auto",
    from: parts.getAll("from"),
    pairs: parts.has("pairs"),
    params: parametersIn(parts.getAll("param")),
    prefixes: prefixesIn(parts.getAll("prefix")),
  };
}
