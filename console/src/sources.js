import { post, rowsOf, send } from "./api.js";
import { byId, counted, field, linkToSource, make, reporting, sizeOf, tell } from "./dom.js";
import { choose, Finder } from "./finder.js";
import { atEachVersion } from "./pulse.js";
import { MOST_ROWS } from "./results.js";
import { replaceInPlace, table } from "./table.js";
import { load, upload } from "./upload.js";

/** @type {import("./upload.js").Source[]} */
let sources = [];

const narrow = matchMedia("(width < 800px)");

/** @param {string} name @param {number} index */
function actionsFor(name, index) {
  const replace = reporting(async () => {
    const [file] = await choose({});
    if (file) await upload([{ name, file }]);
    await refresh();
  });
  const remove = reporting(async () => {
    if (!confirm(`Delete ${name}?`)) return;
    await post("batch", { delete: [name] });
    await refresh();
    const next = byId("sources").querySelector(`[aria-rowindex="${index + 2}"] .bad`) ?? byId("sources").firstChild;
    /** @type {HTMLElement} */ (next).focus({ preventScroll: true });
  });
  return make(
    "span",
    {},
    make("button", { className: "plain", onclick: replace, ariaLabel: `Replace ${name}` }, "replace"),
    " ",
    make("button", { className: "plain bad", onclick: remove, ariaLabel: `Delete ${name}` }, "delete"),
  );
}

function list() {
  const sought = field("source-filter").value.trim().toLowerCase();
  const shown = sources.filter((source) => source.name.toLowerCase().includes(sought)).slice(0, MOST_ROWS);
  byId("source-count").textContent =
    (shown.length < sources.length ? `${shown.length.toLocaleString("en")} of ` : "") + counted(sources.length, "source");
  /** @param {number} index */
  const cellsOf = (index) => {
    const { name, format, bytes, version } = shown[index];
    const facts = narrow.matches ? [] : [format, format === "bare" ? "name only" : sizeOf(bytes), `${version}`];
    return [linkToSource({ source: name }), ...facts, actionsFor(name, index)];
  };
  const columns = ["name", ...(narrow.matches ? [] : ["format", "size", "version"]), ""];
  replaceInPlace(byId("sources"), table(columns, shown.length, cellsOf));
}

async function refresh() {
  const fresh = await rowsOf(send("sources"));
  const isSame = JSON.stringify(fresh) === JSON.stringify(sources) && byId("sources").firstChild;
  sources = fresh;
  if (!isSame) list();
  return sources;
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export const showSources = (signal) => atEachVersion(signal, refresh, (message) => tell(message, true));

const store = reporting((/** @type {Finder} */ finder) => load(finder, refresh));

narrow.onchange = list;
byId("source-filter").oninput = () => {
  byId("sources").replaceChildren();
  list();
};
for (const [id, kind] of Object.entries({ "choose-files": { multiple: true }, "choose-folder": { webkitdirectory: true } })) {
  byId(id).onclick = async () => store(Finder.ofChosen(await choose(kind)));
}

// A file that is dropped beside the target must not be opened in place of the console.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    location.hash = "#sources";
    store(Finder.ofDropped(event.dataTransfer));
  });
}
