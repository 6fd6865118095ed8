import { answerOf, pathOf, post, Refusal } from "./api.js";
import { linesOfBindings, parametersIn, prefixesIn } from "./bindings.js";
import { complete } from "./completion.js";
import { addressed, ask, byId, field, messageOf, reporting, tell, withProgress } from "./dom.js";
import { Editor } from "./editor.js";
import { showGuide } from "./guide.js";
import { linkTo, queryIn, remember, startHistory } from "./history.js";
import { MOST_ROWS, showResult, showStatus, startResults } from "./results.js";

/** @typedef {import("./api.js").Query} Query */

const PAUSE_BEFORE_CHECKING_MS = 400;

/** @type {AbortController | null} */
let running = null;
let checking = 0;

/** The link of the query whose answer is shown, or on its way. */
let asked = "";

const editor = new Editor(byId("editor"), {
  run,
  complete: (context) => complete(context, written()),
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

/** @returns {import("./api.js").Past} */
function past() {
  const version = field("at").value.trim();
  return version === "" ? {} : field("compare").checked ? { since: version } : { at: version };
}

/** @returns {import("./api.js").Search} */
function search() {
  if (field("lang").value !== "search") return {};
  const [find, within] = [field("find").value.trim(), field("within").value];
  return { ...(find && { find }), ...(within && { within: Number(within) }), ...(field("by-links").checked && { by: "links" }) };
}

function showSearch() {
  byId("search").hidden = field("lang").value !== "search";
}

/** @returns {Query} */
const written = () => ({
  query: editor.text,
  lang: field("lang").value,
  from: [...linesIn("from"), ...linesIn("more-starts")],
  pairs: field("pairs").checked,
  params: parametersIn(linesIn("params")),
  prefixes: prefixesIn(linesIn("prefixes")),
  ...past(),
  ...search(),
});

/** @param {Query} query */
function write({ query, lang = "auto", from = [], pairs = false, params = {}, prefixes = {}, at, since, find, within, by }) {
  editor.text = query;
  field("lang").value = lang;
  field("lang").value ||= "auto";
  field("from").value = from[0] ?? "";
  field("pairs").checked = pairs;
  field("at").value = since ?? at ?? "";
  field("compare").checked = since !== undefined;
  field("find").value = find ?? "";
  field("within").value = `${within ?? ""}`;
  field("by-links").checked = by === "links";
  showSearch();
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

/** Each query is a step of the browser's history. @param {Query} query */
function address(query) {
  const link = linkTo(query);
  const shown = queryIn(addressed());
  if (!shown) history.replaceState(null, "", link);
  else if (linkTo(shown) !== link) history.pushState(null, "", link);
  byId("to-query").setAttribute("href", link);
}

/** A field that is left over from an earlier query explains many an error and empty answer. @param {Query} query */
function showSettings({ lang, from = [], pairs, at, since }) {
  const settings = [
    ...(lang === "auto" ? [] : [`Language ${lang}`]),
    ...(from.length === 0 ? [] : [`From ${from[0]}${from.length > 1 ? " and more" : ""}`]),
    ...(pairs ? ["pairs"] : []),
    ...(at ? [`At ${at}`] : []),
    ...(since ? [`only what differs from ${since}`] : []),
  ];
  byId("settings").hidden = settings.length === 0;
  byId("settings-text").textContent = `This ran with ${settings.join(", ")}.`;
}

async function run() {
  running?.abort();
  const [query, own] = [written(), new AbortController()];
  const { signal } = own;
  [running, asked] = [own, linkTo(query)];
  byId("run").textContent = "Stop";
  showResult(null);
  showSettings(query);
  address(query);
  async function answer() {
    const explanation = await (await post("explain", query, { signal })).json();
    remember(query);
    const rows = post("query", { ...query, limit: MOST_ROWS + 1, advise: true }, { signal });
    return { ...(await answerOf(rows)), query, explanation };
  }
  try {
    showResult(await withProgress(showStatus, () => "Running", answer()));
  } catch (error) {
    if (running !== own) return;
    asked = "";
    showStatus(signal.aborted ? "Stopped." : messageOf(error).split("\n")[0], true);
    editor.mark(messageOf(error));
  }
  if (running !== own) return;
  running = null;
  byId("run").textContent = "Run";
}

/** @param {Query} query */
function writeAndRun(query) {
  write(query);
  run();
}

async function keepLive() {
  const name = await ask("A name for the view");
  if (!name) return;
  /** @param {Record<string, string>} headers */
  const create = (headers) => post(pathOf("views", name), written(), { method: "PUT", headers });
  try {
    await create({ "If-None-Match": "*" });
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 412)) throw error;
    if (!confirm(`There is a view named ${name} already. Replace it?`)) return;
    await create({});
  }
  location.hash = "#views";
}

async function share() {
  address(written());
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  tell(isCopied ? "The link is copied." : "The link is in the address bar.");
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showQuery(signal) {
  const linked = queryIn(addressed());
  if (linked && linkTo(linked) !== asked) writeAndRun(linked);
  editor.focus();
  await showGuide((path) => writeAndRun({ query: path }), signal);
}

startResults();
startHistory(writeAndRun);
byId("reset").onclick = () => writeAndRun({ query: editor.text, params: written().params, prefixes: written().prefixes });
byId("run").onclick = () => (running ? running.abort() : run());
for (const id of ["from", "at", "find", "within"]) byId(id).onkeydown = ({ key }) => void (key === "Enter" && run());
byId("lang").onchange = () => {
  showSearch();
  check();
};
byId("more").onchange = check;
byId("watch").onclick = reporting(keepLive);
byId("share").onclick = share;
