import { make } from "./dom.js";

/** As in the style sheet. */
const ROW_HEIGHT = 28;
const ROWS_AT_ONCE = 80;
const LONGEST_CELL = 2000;

/**
 * A table that holds only the rows in sight, so its size does not matter.
 * @param {string[]} columns
 * @param {number} count
 * @param {(index: number) => (string | Node)[]} cellsOf
 */
export function table(columns, count, cellsOf) {
  /** @param {(string | Node)[]} cells */
  const row = (cells, ariaRowIndex = "1", role = "columnheader") =>
    make(
      "div",
      { role: "row", ariaRowIndex },
      ...cells.map((cell) => {
        const shown = typeof cell === "string" ? cell.slice(0, LONGEST_CELL) : cell;
        return make("div", { role, title: typeof shown === "string" ? shown : "" }, shown);
      }),
    );
  const [head, body] = [row(columns), make("div", { role: "rowgroup" })];
  const grid = make("div", { className: "grid", role: "table", tabIndex: 0, ariaRowCount: `${count + 1}` }, head, body);
  head.className = "head";

  const sample = [columns, ...Array.from({ length: Math.min(count, ROWS_AT_ONCE) }, (_, index) => cellsOf(index))];
  const widths = columns.map(
    (_, column) =>
      4 +
      Math.min(
        70,
        Math.max(
          ...sample.map(
            (cells) => (typeof cells[column] === "string" ? cells[column] : (cells[column].textContent ?? "")).length,
          ),
        ),
      ),
  );
  grid.style.setProperty("--columns", widths.map((width) => `minmax(0, ${width}fr)`).join(" "));
  grid.style.setProperty("--width", `${widths.reduce((sum, width) => sum + width, 0) * 0.9}ch`);
  body.style.height = `${count * ROW_HEIGHT}px`;

  // Rows that stay are left alone, so that a button in one keeps the focus.
  let [first, end] = [0, 0];
  /** @param {number} from @param {number} to */
  const rows = (from, to) =>
    Array.from({ length: Math.max(0, to - from) }, (_, at) => row(cellsOf(from + at), `${from + at + 2}`, "cell"));
  function draw() {
    const from = Math.max(0, Math.floor(grid.scrollTop / ROW_HEIGHT) - 10);
    const to = Math.min(count, from + ROWS_AT_ONCE);
    for (const [at, old] of [...body.children].entries()) if (first + at < from || first + at >= to) old.remove();
    body.prepend(...rows(from, Math.min(to, first)));
    body.append(...rows(Math.max(from, end), to));
    body.style.paddingTop = `${from * ROW_HEIGHT}px`;
    [first, end] = [from, to];
  }
  grid.addEventListener("scroll", draw);
  draw();
  return grid;
}
