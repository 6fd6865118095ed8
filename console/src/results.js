import { send, unanswered } from "./api.js";
import { byId, counted, field, make, messageOf, reporting, save, tell, withProgress } from "./dom.js";
import { showGraph } from "./graph.js";
import { linksToSources } from "./places.js";
import { planOf } from "./plan.js";
import { table } from "./table.js";
import { documentTree } from "./tree.js";
import { cellOf, columnsOf, parseRow, textOf } from "./values.js";

/** @typedef {import("./api.js").Answer & {query: import("./api.js").Query, explanation: import("./plan.js").Explanation}} Result */

/** A browser cannot scroll through many more. */
export const MOST_ROWS = 500_000;

const BYTE_ORDER_MARK = "\uFEFF";

/** @type {Record<string, (panel: HTMLElement, result: Result) => unknown>} */
const FORMS = {
  Table(panel, { lines, explanation, query }) {
    const columns = explanation.columns ?? columnsOf(lines);
    /** @param {import("./values.js").Row} row */
    const cellsOf = (row) => columns.map((column) => textOf(cellOf(row, column)));

    // A source is shown as it is now, where a row of the past may have no line.
    const linksOf = async (/** @type {number} */ index) => (query.at || query.since ? [] : linksToSources(lines[index]));
    panel.append(table(columns, lines.length, (index) => cellsOf(parseRow(lines[index])), linksOf));
  },
  Tree: (panel, { lines }) => panel.append(documentTree(lines)),
  Graph: showGraph,
  Plan: (panel, { explanation, end }) => panel.append(...planOf(explanation, end.stats)),
};

/** @type {Result | null} */
let current = null;
let form = "Table";

const tabs = Object.keys(FORMS).map((name) => make("button", { role: "tab", onclick: () => choose(name) }, name));

/** @param {string} name */
function choose(name) {
  form = name;
  for (const tab of tabs)
    Object.assign(tab, { ariaSelected: `${tab.textContent === name}`, tabIndex: tab.textContent === name ? 0 : -1 });
  redraw();
}

/** Each drawing gets a new panel, so that a late one cannot land among a newer one's parts. */
async function redraw() {
  const panel = make("div", { id: "result", role: "tabpanel", ariaLabel: form });
  byId("result").dispatchEvent(new Event("leave"));
  byId("result").replaceWith(panel);
  try {
    if (current && (current.lines.length > 0 || form === "Plan")) await FORMS[form](panel, current);
  } catch (error) {
    panel.append(make("p", { className: "bad" }, messageOf(error)));
  }
}

/** @param {string} text */
export function showStatus(text, isBad = false) {
  Object.assign(byId("status"), { textContent: text, className: isBad ? "bad" : "" });
}

/** @param {Result | null} result It may have one row more than is shown, which tells that it is not whole. */
export function showResult(result) {
  current = result && { ...result, lines: result.lines.slice(0, MOST_ROWS) };
  for (const kind of ["csv", "jsonl"]) field(`download-${kind}`).disabled = !result?.lines.length;
  redraw();
  if (!result) return;
  const { count, version, stats, warnings } = result.end;
  const rows =
    count > MOST_ROWS
      ? `Only the first ${counted(MOST_ROWS, "row")}; the command wend query gives them all`
      : counted(count, "row");
  showStatus(
    [
      `${rows} · ${stats.ms.toLocaleString("en", { maximumSignificantDigits: 3 })} ms · version ${version}`,
      ...warnings.map((text) => `Warning: ${text}`),
    ].join("\n"),
  );
}

/** @param {Result} result */
const jsonLinesOf = async ({ lines }) => [new Blob([lines.join("\n"), "\n"])];

/** The server writes it, as it does for the command line. Spreadsheets need the mark to read UTF-8. @param {Result} result */
async function csvOf(result) {
  const columns = new URLSearchParams((result.explanation.columns ?? []).map((column) => ["column", column]));
  const [body] = await jsonLinesOf(result);
  return [BYTE_ORDER_MARK, await (await send(`csv?${columns}`, { method: "POST", body })).blob().catch(unanswered)];
}

/** @param {string} kind @param {(result: Result) => Promise<BlobPart[]>} write */
async function download(kind, write) {
  if (!current) return;
  const name = `${current.end.count > MOST_ROWS ? "first-rows" : "rows"}.${kind}`;
  save(name, await withProgress(tell, () => `Writing ${name}`, write(current)));
  tell("");
}

export function startResults() {
  byId("download-csv").onclick = reporting(() => download("csv", csvOf));
  byId("download-jsonl").onclick = reporting(() => download("jsonl", jsonLinesOf));
  byId("result-tabs").append(...tabs);
  byId("result-tabs").onkeydown = ({ key }) => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    const next = tabs.at((Object.keys(FORMS).indexOf(form) + step) % tabs.length);
    if (step !== 0) next?.click();
    if (step !== 0) next?.focus();
  };
  choose(form);
}
