// A source as numbered text. It is never rendered.
import { pathOf, send, unanswered } from "./api.js";
import { addressed, addressOf, byId, counted, make, save, sizeOf } from "./dom.js";

const LINES_AT_ONCE = 600;
const LONGEST_LINE = 5000;

/** @param {string} name @param {AbortSignal} [signal] */
async function fetchSource(name, signal) {
  const response = await send(pathOf("sources", name), { signal });
  const content = await response.blob().catch(unanswered);
  if (content.size !== Number(response.headers.get("Wend-Length") ?? content.size)) throw new Error("The answer broke off.");
  /** @type {{format: string, version: number}} */
  const { format, version } = JSON.parse(decodeURIComponent(response.headers.get("Wend-Source") ?? "{}"));
  return { content, format, version };
}

/** @param {Blob} content @returns {Promise<string>} */
async function textOf(content) {
  const bytes = new Uint8Array(await content.arrayBuffer());
  const mark = bytes.slice(0, 2).join();
  if (mark === "31,139") return textOf(await new Response(content.stream().pipeThrough(new DecompressionStream("gzip"))).blob());
  if (mark === "255,254" || mark === "254,255") return new TextDecoder(bytes[0] === 255 ? "utf-16le" : "utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const head = new TextDecoder("windows-1252").decode(bytes.slice(0, 1024));
    const declared = head.match(/(?:charset|encoding)=["']?((?:iso-8859|windows|euc|shift|gb|big|koi)[\w-]*)/i)?.[1];
    return decoderFor(declared).decode(bytes);
  }
}

function decoderFor(encoding = "windows-1252") {
  try {
    return new TextDecoder(encoding);
  } catch {
    return new TextDecoder("windows-1252");
  }
}

/** @param {string} text @param {number} number @param {boolean} isSought */
function lineOf(text, number, isSought) {
  const code = make("code", {}, text.slice(0, LONGEST_LINE));
  const rest = `… ${counted(text.length - LONGEST_LINE, "more character")}`;
  if (text.length > LONGEST_LINE) code.append(make("button", { onclick: () => code.replaceChildren(text) }, rest));
  return make("div", { className: isSought ? "sought" : "" }, make("span", { className: "faint" }, `${number}`), code);
}

/** @param {string[]} lines @param {number} sought From 1, or 0 for none. */
function listing(lines, sought) {
  let first = Math.max(0, Math.min(sought, lines.length) - LINES_AT_ONCE / 2);
  let end = first;
  /** @param {number} from @param {number} to */
  const some = (from, to) => lines.slice(from, to).map((text, at) => lineOf(text, from + at + 1, from + at + 1 === sought));
  const shown = make("div", { className: "listing" });
  const [earlier, later] = [make("button", {}, "Earlier lines"), make("button", {}, "Later lines")];
  function grow(from = first, to = end) {
    shown.prepend(...some(from, first));
    shown.append(...some(end, to));
    [first, end, earlier.hidden, later.hidden] = [from, to, from === 0, to >= lines.length];
  }
  earlier.onclick = () => grow(Math.max(0, first - LINES_AT_ONCE));
  later.onclick = () => grow(first, end + LINES_AT_ONCE);
  grow(first, first + LINES_AT_ONCE);
  return [earlier, shown, later];
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showSource(signal) {
  const [name, line] = [addressed().get("name") ?? "", Number(addressed().get("line")) || 0];
  const links = make("a", { href: addressOf("links", { document: name }) }, "Its links");
  byId("source-head").replaceChildren(make("h2", { className: "grow" }, name), links);
  byId("source-text").replaceChildren();

  const { content, format, version } = await fetchSource(name, signal);
  if (format === "bare") {
    return byId("source-text").append("Only the name of this source is kept, since it is of no format that Wend reads.");
  }
  const lines = (await textOf(content)).replace(/\r?\n$/, "").split(/\r\n|\r|\n/);
  if (signal.aborted) return;
  const facts = `${format} · ${sizeOf(content.size)} · ${counted(lines.length, "line")} · version ${version}`;
  const onclick = () => save(name.replace(/.*\//, ""), [content]);
  links.before(make("span", { className: "faint" }, facts), make("button", { onclick }, "Save"));
  byId("source-text").append(...listing(lines, line));
  (document.querySelector(".sought") ?? document.body).scrollIntoView({ block: line ? "center" : "start" });
}
