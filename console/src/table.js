import { byId, make } from "./dom.js";

/** @typedef {(string | Node)[]} Cells */

/** As in the style sheet. */
const ROW_HEIGHT = 28;
const ROWS_AT_ONCE = 80;
const LONGEST_CELL = 2000;
const WIDEST_COLUMN = 70;

/**
 * Shows a row with nothing cut.
 * @param {string[]} columns
 * @param {Cells} cells
 * @param {Promise<Node[]>} [links]
 */
async function showRow(columns, cells, links) {
  const place = make("span", { className: "bar" });
  byId("row-cells").replaceChildren(...columns.flatMap((column, at) => [make("dt", {}, column), make("dd", {}, cells[at])]));
  byId("row-links").replaceChildren(place);
  /** @type {HTMLDialogElement} */ (byId("row")).showModal();
  place.append(...((await links?.catch(() => [])) ?? []));
}

addEventListener("hashchange", () => /** @type {HTMLDialogElement} */ (byId("row")).close());

/**
 * Replaces what an element holds, and leaves its tables scrolled as they were.
 * @param {HTMLElement} parent
 * @param {...(Node | string)} children
 */
export function replaceInPlace(parent, ...children) {
  const scrolling = () => [...parent.querySelectorAll(".grid, .drawing")];
  const places = scrolling().map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));
  parent.replaceChildren(...children);
  for (const [at, element] of scrolling().entries()) {
    element.scrollTo(places[at]);
    element.dispatchEvent(new Event("scroll"));
  }
}

/**
 * A table that holds only the rows in sight, so its size does not matter. A click, or the arrow keys and Enter, open a row.
 * @param {string[]} columns
 * @param {number} count
 * @param {(index: number) => Cells} cellsOf
 * @param {(index: number) => Promise<Node[]>} [linksOf] For a row that is opened.
 */
export function table(columns, count, cellsOf, linksOf) {
  /** @param {Cells} cells */
  const row = (cells, index = -1) =>
    make(
      "div",
      { role: "row", ariaRowIndex: `${index + 2}` },
      ...cells.map((cell) =>
        make("div", { role: index < 0 ? "columnheader" : "cell" }, typeof cell === "string" ? cell.slice(0, LONGEST_CELL) : cell),
      ),
    );
  const [head, body] = [row(columns), make("div", { role: "rowgroup" })];
  const grid = make("div", { className: "grid", role: "table", tabIndex: 0, ariaRowCount: `${count + 1}` }, head, body);
  head.className = "head";

  const sample = [columns, ...Array.from({ length: Math.min(count, ROWS_AT_ONCE) }, (_, index) => cellsOf(index))];
  const lengthOf = (/** @type {string | Node} */ cell) => (typeof cell === "string" ? cell : (cell.textContent ?? "")).length;
  const widths = columns.map((_, at) => 4 + Math.min(WIDEST_COLUMN, Math.max(...sample.map((cells) => lengthOf(cells[at])))));
  grid.style.setProperty("--columns", widths.map((width) => `minmax(0, ${width}fr)`).join(" "));
  grid.style.setProperty("--width", `${widths.reduce((sum, width) => sum + width, 0)}ch`);
  body.style.height = `${count * ROW_HEIGHT}px`;

  // Rows that stay are left alone, so that a button in one keeps the focus.
  let [first, end, chosen] = [0, 0, 0];
  /** @param {number} from @param {number} to */
  const rows = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, at) => row(cellsOf(from + at), from + at));
  function draw() {
    const top = Math.ceil(grid.scrollTop / ROW_HEIGHT);
    const from = Math.max(0, top - 10);
    const to = Math.min(count, from + ROWS_AT_ONCE);
    for (const [at, old] of [...body.children].entries()) if (first + at < from || first + at >= to) old.remove();
    body.prepend(...rows(from, Math.min(to, first)));
    body.append(...rows(Math.max(from, end), to));
    body.style.paddingTop = `${from * ROW_HEIGHT}px`;
    [first, end] = [from, to];

    if (chosen < top || chosen > top + grid.clientHeight / ROW_HEIGHT) chosen = top;
    for (const [at, shown] of [...body.children].entries()) shown.classList.toggle("chosen", first + at === chosen);
  }

  /** @param {number} index */
  const open = (index) => index < count && showRow(columns, cellsOf(index), linksOf?.(index));
  body.onclick = ({ target }) => {
    const clicked = /** @type {Element} */ (target);
    const index = clicked.closest("[role=row]")?.ariaRowIndex;
    if (index && !clicked.closest("a, button") && getSelection()?.isCollapsed) open(Number(index) - 2);
  };
  grid.onkeydown = (event) => {
    if (event.target !== grid || !["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") return void open(chosen);
    chosen = Math.max(0, Math.min(count - 1, chosen + (event.key === "ArrowDown" ? 1 : -1)));
    const leastTop = (chosen + 2) * ROW_HEIGHT - grid.clientHeight;
    grid.scrollTop = Math.min(chosen * ROW_HEIGHT, Math.max(grid.scrollTop, leastTop));
    draw();
  };
  grid.addEventListener("scroll", draw);
  draw();
  return grid;
}
