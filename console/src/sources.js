import { post, rowsOf, send } from "./api.js";
import { byId, counted, field, make, reporting, save, sizeOf, tell } from "./dom.js";
import { MOST_ROWS } from "./results.js";
import { table } from "./table.js";
import { upload, uploadOf, uploadsIn } from "./upload.js";

/** @type {{name: string, format: string, bytes: number, version: number}[]} */
let sources = [];

/** A source is only ever saved, and never shown as a page. @param {string} name */
function actionsFor(name) {
  const get = reporting(async () => {
    const response = await send(`sources?name=${encodeURIComponent(name)}`);
    const content = await response.blob();
    if (content.size !== Number(response.headers.get("Wend-Length") ?? content.size)) throw new Error("the answer broke off");
    save(name.replace(/.*\//, ""), [content]);
  });
  const remove = reporting(async () => {
    if (!confirm(`Delete ${name}?`)) return;
    await post("batch", { delete: [name] });
    await showSources();
  });
  return make(
    "span",
    {},
    make("button", { className: "plain", onclick: get, ariaLabel: `Save ${name}` }, "save"),
    " ",
    make("button", { className: "plain bad", onclick: remove, ariaLabel: `Delete ${name}` }, "delete"),
  );
}

function list() {
  const shown = sources.filter((source) => source.name.includes(field("source-filter").value)).slice(0, MOST_ROWS);
  byId("source-count").textContent =
    (shown.length < sources.length ? `${shown.length.toLocaleString("en")} of ` : "") + counted(sources.length, "source");
  /** @param {number} index */
  const cellsOf = (index) => {
    const { name, format, bytes, version } = shown[index];
    return [name, format, format === "bare" ? "" : sizeOf(bytes), `${version}`, actionsFor(name)];
  };
  byId("sources").replaceChildren(table(["name", "format", "size", "version", ""], shown.length, cellsOf));
}

export async function showSources() {
  sources = await rowsOf(send("sources"));
  list();
}

const store = reporting(async (/** @type {Promise<import("./upload.js").Upload[]>} */ finding) => {
  const uploads = await finding;
  if (uploads.length === 0) return;
  tell(`Loading ${counted(uploads.length, "file")}…`);
  const { version, warnings = [] } = await upload(uploads);
  tell([`Loaded ${counted(uploads.length, "file")} as version ${version}.`, ...warnings.slice(0, 10)].join("\n"));
  await showSources();
});

byId("source-filter").oninput = list;
byId("upload").onchange = () => {
  store(Promise.resolve([...(field("upload").files ?? [])].map(uploadOf)));
  field("upload").value = "";
};

// A file that is dropped beside the target must not be opened in place of the console.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    location.hash = "#sources";
    store(uploadsIn(event.dataTransfer));
  });
}
