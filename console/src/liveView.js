import { send } from "./api.js";
import { counted, make, reporting } from "./dom.js";
import { parseRow, textOf } from "./values.js";

/** @typedef {{version: unknown, added: unknown[], removed: unknown[], more?: boolean}} EventPart */

const MOST_SHOWN = 100;
const FAREWELL_MS = 3000;

/** One view's card. It holds all the rows, shows the newest, and changes only when a version is whole. */
export class LiveView {
  /** Oldest first, each with its item while that is shown. @type {Map<string, HTMLElement | null>} */
  #rows = new Map();
  /** @type {EventPart[]} */
  #parts = [];
  /** @type {Set<string>} */
  #shown = new Set();
  #list = make("ul", { className: "live", tabIndex: 0 });
  #status = make("p", { className: "faint" }, "Connecting…");

  /** @param {{name: string, query: string, failure?: string}} view */
  constructor({ name, query, failure }) {
    const onclick = reporting(
      async () => confirm(`Drop the view ${name}?`) && send(`views?name=${encodeURIComponent(name)}`, { method: "DELETE" }),
    );
    const head = make(
      "div",
      { className: "bar" },
      make("h2", { className: "grow" }, name),
      make("button", { onclick, ariaLabel: `Drop ${name}` }, "Drop"),
    );
    this.card = make(
      "div",
      { className: "card" },
      head,
      make("p", {}, make("code", {}, query.slice(0, 300))),
      this.#status,
      this.#list,
    );
    if (failure) Object.assign(this.#status, { textContent: `Stopped: ${failure}`, className: "bad" });
  }

  /**
   * @param {string} kind
   * @param {EventPart} part
   */
  take(kind, part) {
    this.#parts.push(part);
    if (part.more) return;
    const parts = this.#parts.splice(0);
    for (const row of parts.flatMap((some) => some.removed)) this.#remove(JSON.stringify(row));
    const added = parts.flatMap((some) => some.added).map((row) => JSON.stringify(row));
    for (const row of added) this.#rows.set(row, null);
    for (const row of added.slice(-MOST_SHOWN).reverse()) this.#show(row, kind === "change");
    this.#fit();
    const some = this.#rows.size > MOST_SHOWN ? `, ${MOST_SHOWN} shown` : "";
    this.#status.textContent = `${counted(this.#rows.size, "row")}${some} · version ${textOf(part.version)}`;
  }

  /** @param {string} row */
  #remove(row) {
    const item = this.#rows.get(row);
    this.#rows.delete(row);
    if (!this.#shown.delete(row) || !item) return;
    item.className = "went";
    setTimeout(() => item.remove(), FAREWELL_MS);
  }

  /**
   * @param {string} row
   * @param {boolean} isNew
   */
  #show(row, isNew) {
    const cells = parseRow(row);
    const named = typeof cells.node === "string" && !cells.from ? [textOf(cells.reason ?? cells.value), cells.node] : null;
    const [text, place = ""] = named?.filter((part) => part !== "") ?? [Object.values(cells).map(textOf).join(" · ")];
    const item = make(
      "li",
      { className: isNew ? "came" : "", title: row.slice(0, 1000) },
      make("div", {}, text.slice(0, 300)),
      make("div", { className: "faint" }, place),
    );
    this.#rows.set(row, item);
    this.#shown.add(row);
    this.#list.prepend(item);
  }

  #fit() {
    for (const row of [...this.#shown].slice(0, -MOST_SHOWN)) {
      this.#rows.get(row)?.remove();
      this.#rows.set(row, null);
      this.#shown.delete(row);
    }
    for (const row of this.#rows.keys()) {
      if (this.#shown.size === MOST_SHOWN) break;
      if (!this.#shown.has(row)) this.#show(row, false);
    }
    for (const item of [...this.#list.querySelectorAll(".went")].slice(MOST_SHOWN)) item.remove();
  }
}
