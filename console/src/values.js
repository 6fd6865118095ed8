/** @typedef {Record<string, unknown>} Row */

const exact = /** @type {{rawJSON?(text: string): unknown, isRawJSON?(value: unknown): boolean}} */ (JSON);

/**
 * Keeps each number's digits, where the browser can.
 * @param {string} json
 * @returns {Row}
 */
export const parseRow = (json) =>
  JSON.parse(json, (_, value, /** @type {{source?: string} | undefined} */ context = undefined) =>
    typeof value === "number" && exact.rawJSON && context?.source ? exact.rawJSON(context.source) : value,
  );

/**
 * @param {unknown} value
 * @returns {value is Row}
 */
export const hasMembers = (value) => typeof value === "object" && value !== null && !exact.isRawJSON?.(value);

/** @param {unknown} value */
export const textOf = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** @param {Row} row @param {string} column */
export const cellOf = (row, column) => (Object.hasOwn(row, column) ? row[column] : undefined);

/** @param {string[]} lines */
export const columnsOf = (lines) => [...new Set(lines.flatMap((line) => Object.keys(JSON.parse(line))))];
