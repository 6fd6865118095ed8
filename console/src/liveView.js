import { pathOf, send } from "./api.js";
import { addressOf, counted, make, reporting } from "./dom.js";
import { parseRow, textOf } from "./values.js";

/** @typedef {{version: unknown, added: unknown[], removed: unknown[], more?: boolean}} EventPart */

const ROWS_AT_ONCE = 100;
const FAREWELL_MS = 3000;

/** @param {string} row */
function itemOf(row) {
  const cells = parseRow(row);
  const named = typeof cells.node === "string" && !cells.from ? [textOf(cells.reason ?? cells.value), cells.node] : null;
  const [text, place = ""] = named?.filter((part) => part !== "") ?? [Object.values(cells).map(textOf).join(" · ")];
  const href = typeof cells.source === "string" && addressOf("source", { name: cells.source, line: textOf(cells.line) });
  return make("li", {}, make("div", {}, text), make("div", { className: "faint" }, href ? make("a", { href }, place) : place));
}

/** One view's card. It holds all the rows, shows the newest, and changes only when a version is whole. */
export class LiveView {
  /** Those of the snapshot in reverse, and then the later ones. @type {Set<string>} */
  #rows = new Set();
  /** @type {Map<string, HTMLElement>} */
  #shown = new Map();
  /** @type {EventPart[]} */
  #parts = [];
  #mostShown = ROWS_AT_ONCE;
  #version = "";
  #list = make("ul", { className: "live", tabIndex: 0 });
  #status = make("p", { className: "faint grow" }, "Connecting…");
  #more = make("button", { hidden: true }, "Show more");

  /** @param {{name: string, query: string, failure?: string}} view */
  constructor({ name, query, failure }) {
    const drop = reporting(async () => confirm(`Drop the view ${name}?`) && send(pathOf("views", name), { method: "DELETE" }));
    const dropper = make("button", { onclick: drop, ariaLabel: `Drop ${name}` }, "Drop");
    this.card = make(
      "div",
      { className: "card" },
      make("div", { className: "bar" }, make("h2", { className: "grow" }, name), dropper),
      make("p", { className: "query" }, make("code", {}, query)),
      make("div", { className: "bar" }, this.#status, this.#more),
      this.#list,
    );
    this.#more.onclick = () => {
      this.#mostShown *= 2;
      this.#draw(new Set());
    };
    if (failure) Object.assign(this.#status, { textContent: `Stopped: ${failure}`, className: "bad" });
  }

  /** Forgets half a version, before a new stream. */
  restart() {
    this.#parts = [];
  }

  /**
   * @param {string} kind
   * @param {EventPart} part
   */
  take(kind, part) {
    this.#parts.push(part);
    if (part.more) return;
    const parts = this.#parts.splice(0);
    const added = parts.flatMap((some) => some.added).map((row) => JSON.stringify(row));
    if (kind === "snapshot") this.#rows.clear();
    for (const row of parts.flatMap((some) => some.removed)) this.#rows.delete(JSON.stringify(row));
    for (const row of added.reverse()) this.#rows.add(row);
    this.#version = textOf(part.version);
    this.#draw(new Set(kind === "change" ? added : []));
  }

  /** @param {Set<string>} fresh The rows that have just come. */
  #draw(fresh) {
    const wanted = new Set([...this.#rows].slice(-this.#mostShown).reverse());
    for (const [row, item] of this.#shown) {
      if (wanted.has(row)) continue;
      this.#shown.delete(row);
      item.className = "went";
      setTimeout(() => item.remove(), this.#rows.has(row) ? 0 : FAREWELL_MS);
    }
    for (const item of [...this.#list.querySelectorAll(".went")].slice(ROWS_AT_ONCE)) item.remove();

    /** @type {HTMLElement | undefined} */
    let previous;
    for (const row of wanted) {
      const item = this.#shown.get(row) ?? Object.assign(itemOf(row), { className: fresh.has(row) ? "came" : "" });
      if (!this.#shown.has(row)) this.#list.insertBefore(item, previous ? previous.nextSibling : this.#list.firstChild);
      this.#shown.set(row, item);
      previous = item;
    }
    this.#more.hidden = wanted.size === this.#rows.size;
    const some = this.#more.hidden ? "" : `, ${wanted.size.toLocaleString("en")} shown`;
    this.#status.textContent = `${counted(this.#rows.size, "row")}${some} · version ${this.#version}`;
  }
}
