// The common questions about links. Each is a query, which is shown, and asked again for each version.
import { answerOf, post, rowsOf } from "./api.js";
import { addressed, addressOf, byId, counted, field, linkToSource, make } from "./dom.js";
import { drawing } from "./drawing.js";
import { MOST_DRAWN, routeIn } from "./graph.js";
import { linkTo } from "./history.js";
import { atEachVersion } from "./pulse.js";
import { MOST_ROWS } from "./results.js";
import { replaceInPlace, table } from "./table.js";

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} noun What a row is.
 * @property {(signal: AbortSignal) => Promise<string> | string} text The query.
 * @property {boolean} [witness]
 * @property {(lines: string[]) => Node[]} draw
 */

const CAUSES = {
  "absent-file": "Links to files that are absent",
  "absent-anchor": "Links to anchors that are absent",
  "unclear-link": "Links that are ambiguous or lead in a circle",
  "unparsed-file": "Files that do not parse",
};

const FRONT_PAGE = "(?i)(^|/)(_?index|readme)[.](x?html?|mdx?|markdown)$";
const MOST_SUGGESTED = 50;

/** @param {string} text */
const quoted = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** @param {string} name */
const aboutDocument = (name) => addressOf("links", { document: name, top: addressed().get("top") ?? "" });

/** @param {string} name */
const linkToDocument = (name) => make("a", { href: aboutDocument(name) }, name);

/** @param {string[]} lines */
function documentsIn(lines) {
  const names = lines.map((line) => JSON.parse(line).node);
  const textOf = (/** @type {string} */ name) => make("a", { href: addressOf("source", { name }) }, "text");
  return table(["document", "open"], names.length, (at) => [linkToDocument(names[at]), textOf(names[at])]);
}

/** Within a cause, the findings that one change would mend are together, most first. @param {string[]} lines */
function findingsIn(lines) {
  const byCause = Map.groupBy(
    lines.map((line) => JSON.parse(line)),
    (row) => row.cause,
  );
  return Object.entries(CAUSES).flatMap(([cause, heading]) => {
    const groups = [...Map.groupBy(byCause.get(cause) ?? [], (row) => row.reason).values()];
    const rows = groups.sort((one, other) => other.length - one.length).flat();
    const cellsOf = (/** @type {number} */ at) => [linkToSource(rows[at]), rows[at].reason, rows[at].link ?? ""];
    if (rows.length === 0) return [];
    const title = make("h3", {}, `${heading} (${rows.length.toLocaleString("en")})`);
    return [title, table(["where", "what is wrong", "written as"], rows.length, cellsOf)];
  });
}

/** @param {string[]} lines */
function cyclesIn(lines) {
  const rows = lines.flatMap((line, group) => {
    /** @type {string[]} */
    const nodes = JSON.parse(line).nodes;
    return nodes.map((name) => ({ name, group: `${group + 1}, of ${counted(nodes.length, "document")}` }));
  });
  return [table(["group", "document"], rows.length, (at) => [rows[at].group, linkToDocument(rows[at].name)])];
}

/** The front pages that have no other in a folder above them. @param {AbortSignal} signal */
async function frontPages(signal) {
  /** @type {{D: string}[]} */
  const rows = await rowsOf(post("query", { query: `?- doc(D), matches(id(D), ${quoted(FRONT_PAGE)}).` }, { signal }));
  const folderOf = (/** @type {string} */ name) => name.replace(/[^/]*\/?$/, "");
  const folders = new Set(rows.map((row) => folderOf(row.D)));
  /** @param {string} folder @returns {boolean} */
  const isBelowAnother = (folder) => folder !== "" && (folders.has(folderOf(folder)) || isBelowAnother(folderOf(folder)));
  return rows.map((row) => row.D).filter((name) => !isBelowAnother(folderOf(name)));
}

/** @param {string} top @returns {Question[]} */
const questionsOfAll = (top) => [
  { title: "Broken links", noun: "finding", text: () => "broken links.", draw: findingsIn },
  {
    title: "Orphans",
    noun: "document",
    async text(signal) {
      const tops = top ? [top] : await frontPages(signal);
      if (tops.length === 0) throw new Error("There is no index page or README to start at. Name a start in “Orphans from”.");
      return [
        ...tops.map((name) => `top(${quoted(name)}).`),
        "reached(D) :- top(T), T {(~>)*} D.",
        "started :- reached(_).",
        "?- {node: D} :- started, doc(D), not reached(D).",
      ].join("\n");
    },
    draw: (lines) => [documentsIn(lines)],
  },
  { title: "Cycles", noun: "group", text: () => "cycles.", draw: cyclesIn },
];

/** @param {string} title @param {string} name @param {string} step @returns {Question} */
const reach = (title, name, step) => ({
  title,
  noun: "document",
  text: () => `node(${quoted(name)}).(${step})+`,
  witness: true,
  draw(lines) {
    const nearest = lines.map(routeIn).sort((one, other) => one.nodes.length - other.nodes.length);
    const note = lines.length > MOST_DRAWN ? [make("p", { className: "faint" }, `The nearest ${MOST_DRAWN} are drawn.`)] : [];
    return [drawing(nearest.slice(0, MOST_DRAWN), { linkOf: aboutDocument }), ...note, documentsIn(lines)];
  },
});

/** @param {string} name @param {string} goal @returns {Question} */
const route = (name, goal) => ({
  title: `A route from ${name} to ${goal}`,
  noun: "link",
  text: () => `route ${quoted(name)} ${quoted(goal)}.`,
  draw(lines) {
    const rows = lines.map((line) => JSON.parse(line));
    return [
      drawing([{ nodes: [rows[0].source, ...rows.map((row) => row.target)], steps: [] }], { linkOf: aboutDocument, marked: 0 }),
      table(["the link at", "leads to"], rows.length, (at) => [linkToSource(rows[at]), linkToDocument(rows[at].target)]),
    ];
  },
});

/** @param {Question} question @param {AbortSignal} signal */
function cardOf({ title, noun, text, witness, draw }, signal) {
  const [status, code, body] = [make("p", { role: "status" }, "Asking…"), make("code"), make("div", { className: "work" })];
  const opener = make("a", {}, "Open as a query");
  let drawn = "";
  async function refresh() {
    const query = await text(signal);
    [code.textContent, opener.href] = [query, linkTo({ query })];
    const { lines, end } = await answerOf(post("query", { query, witness, limit: MOST_ROWS }, { signal }));
    const count = `${lines.length < MOST_ROWS ? "" : "The first "}${counted(lines.length, noun)} · version ${end.version}`;
    Object.assign(status, { textContent: [count, ...end.warnings].join(" · "), className: "faint" });
    if (lines.join() !== drawn) replaceInPlace(body, ...(lines.length > 0 ? draw(lines) : []));
    drawn = lines.join();
  }
  atEachVersion(signal, refresh, (message) => Object.assign(status, { textContent: message, className: "bad" }));
  const head = make("div", { className: "bar" }, make("h2", { className: "grow" }, title), status);
  return make("div", { className: "card" }, head, body, make("p", { className: "query" }, code, opener));
}

/** @param {Event} event */
async function suggest({ target }) {
  const typed = /** @type {HTMLInputElement} */ (target).value.trim().toLowerCase();
  const query = { query: "?- doc(D), contains(lower(id(D)), :typed).", params: { typed }, limit: MOST_SUGGESTED };
  /** @type {{D: string}[]} */
  const rows = await rowsOf(post("query", query)).catch(() => []);
  byId("names").replaceChildren(...rows.map((row) => make("option", { value: row.D })));
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showLinks(signal) {
  const [name, goal, top] = ["document", "goal", "top"].map((part) => {
    field(`about-${part}`).value = addressed().get(part) ?? "";
    return field(`about-${part}`).value;
  });
  const questions = name
    ? [...(goal ? [route(name, goal)] : []), reach(`What ${name} needs`, name, "~>"), reach(`What uses ${name}`, name, "^~>")]
    : questionsOfAll(top);
  byId("questions").replaceChildren(...questions.map((question) => cardOf(question, signal)));
  scrollTo(0, 0);
}

byId("about").oninput = suggest;
byId("about").onsubmit = (event) => {
  event.preventDefault();
  const given = ["document", "goal", "top"].map((part) => [part, field(`about-${part}`).value.trim()]);
  location.hash = addressOf("links", Object.fromEntries(given));
};
