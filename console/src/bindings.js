/** Parameters and prefixes as people write them: a line `NAME=VALUE` for each. */

/**
 * @typedef {string | number | boolean} Scalar
 * @typedef {Scalar | Scalar[]} Parameter
 */

/** @param {string} line */
function partsOf(line) {
  const [name, ...rest] = line.split("=");
  return [name.trim(), rest.join("=").trim()];
}

/** @param {string[]} lines @returns {Record<string, string>} */
export const prefixesIn = (lines) => Object.fromEntries(lines.map(partsOf));

/** As on the command line: a JSON number, boolean or string, or else plain text. @param {string} text @returns {Scalar} */
function scalarOf(text) {
  try {
    const value = JSON.parse(text);

    // A number that would lose digits here goes as text, which queries compare as a number all the same.
    return typeof value === "object" || (typeof value === "number" && `${value}` !== text) ? text : value;
  } catch {
    return text;
  }
}

/** `NAME[]` adds to a list. @param {string[]} lines @returns {Record<string, Parameter>} */
export const parametersIn = (lines) =>
  Object.fromEntries(
    [...Map.groupBy(lines.map(partsOf), ([name]) => name)].map(([name, same]) => {
      const values = same.map(([, text]) => scalarOf(text));
      return name.endsWith("[]") ? [name.slice(0, -2), values] : [name, values.at(-1)];
    }),
  );

/** @param {Scalar} value */
function textOf(value) {
  const isPlain = typeof value === "string" && scalarOf(value) === value && !/^\s|\s$|\n/.test(value);
  return isPlain ? value : JSON.stringify(value);
}

/** @param {Record<string, Parameter>} bindings */
export const linesOfBindings = (bindings) =>
  Object.entries(bindings).flatMap(([name, value]) =>
    Array.isArray(value) ? value.map((item) => `${name}[]=${textOf(item)}`) : `${name}=${textOf(value)}`,
  );
