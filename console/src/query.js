import { answerOf, post } from "./api.js";
import { linesOfBindings, parametersIn, prefixesIn } from "./bindings.js";
import { ask, byId, field, messageOf, reporting, tell } from "./dom.js";
import { Editor } from "./editor.js";
import { showGuide } from "./guide.js";
import { linkedQuery, linkTo, remember, startHistory } from "./history.js";
import { MOST_ROWS, showResult, showStatus, startResults } from "./results.js";

/** @typedef {import("./api.js").Query} Query */

const PAUSE_BEFORE_CHECKING_MS = 400;

/** @type {AbortController | null} */
let running = null;
let checking = 0;

const editor = new Editor(byId("editor"), {
  run,
  changed() {
    clearTimeout(checking);
    checking = window.setTimeout(check, PAUSE_BEFORE_CHECKING_MS);
  },
});

/** @param {string} id */
const linesIn = (id) =>
  field(id)
    .value.split("\n")
    .filter((line) => line.trim() !== "");

/** @returns {Query} */
const written = () => ({
  query: editor.text,
  lang: field("lang").value,
  from: [...linesIn("from"), ...linesIn("more-starts")],
  pairs: field("pairs").checked,
  params: parametersIn(linesIn("params")),
  prefixes: prefixesIn(linesIn("prefixes")),
});

/** @param {Query} query */
function write({ query, lang = "auto", from = [], pairs = false, params = {}, prefixes = {} }) {
  editor.text = query;
  field("lang").value = lang;
  field("lang").value ||= "auto";
  field("from").value = from[0] ?? "";
  field("pairs").checked = pairs;
  const more = { "more-starts": from.slice(1), params: linesOfBindings(params), prefixes: linesOfBindings(prefixes) };
  for (const [id, lines] of Object.entries(more)) field(id).value = lines.join("\n");

  // Nothing that changes the answer stays out of sight.
  if (Object.values(more).flat().length > 0) byId("more").setAttribute("open", "");
}

async function check() {
  const query = written();
  const error = query.query.trim() === "" ? "" : await post("explain", query).then(() => "", messageOf);
  if (query.query === editor.text) editor.mark(error);
}

async function run() {
  running?.abort();
  const [query, own] = [written(), new AbortController()];
  running = own;
  byId("run").textContent = "Stop";
  showResult(null);
  showStatus("Running…");
  history.replaceState(null, "", linkTo(query));
  try {
    const explanation = await (await post("explain", query, { signal: own.signal })).json();
    remember(query);
    showResult({
      ...(await answerOf(post("query", { ...query, limit: MOST_ROWS + 1, advise: true }, { signal: own.signal }))),
      query,
      explanation,
    });
  } catch (error) {
    if (running !== own) return;
    showStatus(own.signal.aborted ? "Stopped." : messageOf(error).split("\n")[0], true);
    editor.mark(messageOf(error));
  }
  if (running !== own) return;
  running = null;
  byId("run").textContent = "Run";
}

async function keepLive() {
  const name = await ask("A name for the view");
  if (name === null) return;
  await post(`views?name=${encodeURIComponent(name)}`, written(), { method: "PUT" });
  location.hash = "#views";
}

async function share() {
  history.replaceState(null, "", linkTo(written()));
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  tell(isCopied ? "The link is copied." : "The link is in the address bar.");
}

export async function showQuery() {
  const linked = linkedQuery();
  if (linked) write(linked);
  editor.focus();
  await Promise.all([
    linked && run(),
    showGuide((path) => {
      write({ query: path });
      run();
    }),
  ]);
}

startResults();
startHistory(write);
byId("run").onclick = () => (running ? running.abort() : run());
byId("from").onkeydown = ({ key }) => void (key === "Enter" && run());
byId("lang").onchange = check;
byId("more").onchange = check;
byId("watch").onclick = reporting(keepLive);
byId("share").onclick = share;
