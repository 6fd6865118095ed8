/** Parameters and prefixes as people write them: a line `NAME=VALUE` for each. */

/** @typedef {string | number | boolean} Scalar */

/** @param {string[]} lines @returns {Record<string, string>} */
export const prefixesIn = (lines) =>
  Object.fromEntries(
    lines.map((line) => {
      const [name, ...rest] = line.split("=");
      return [name.trim(), rest.join("=").trim()];
    }),
  );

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

/** @param {string[]} lines @returns {Record<string, Scalar>} */
export const parametersIn = (lines) =>
  Object.fromEntries(Object.entries(prefixesIn(lines)).map(([name, text]) => [name, scalarOf(text)]));

/** @param {Record<string, Scalar>} bindings */
export const linesOfBindings = (bindings) =>
  Object.entries(bindings).map(([name, value]) => {
    const isPlain = typeof value === "string" && scalarOf(value) === value && !/^\s|\s$|\n/.test(value);
    return `${name}=${isPlain ? value : JSON.stringify(value)}`;
  });
