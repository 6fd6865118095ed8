import { ask } from "./dom.js";

/**
 * @typedef {{params?: Record<string, import("./bindings.js").Scalar>, prefixes?: Record<string, string>}} Bindings
 * @typedef {Bindings & {query: string, lang?: string, from?: string[], pairs?: boolean, witness?: boolean, limit?: number}} Query
 * @typedef {{ms: number, strategy: string, rounds: number, messages: number, bytes: number, visited: number}} Stats
 * @typedef {{lines: string[], end: {version: number, count: number, stats: Stats, warnings?: string[]}}} Answer Rows stay JSON until shown.
 */

const ROW_START = '{"row":';

/** Requests that are refused together share one prompt. @type {Promise<string | null> | null} */
let prompt = null;

/**
 * @param {string} path Below `v1/`.
 * @param {RequestInit} request
 * @returns {Promise<Response>}
 */
export async function send(path, request = {}) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`v1/${path}`, { ...request, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  if (response.ok) return response;
  if (response.status === 401) {
    prompt ??= ask(token ? "That token is wrong. Try another" : "This server needs its token", "password");
    const given = await prompt;
    prompt = null;
    if (given !== null) {
      sessionStorage.setItem("token", given.replace(/[^ -~]/g, "?"));
      return send(path, request);
    }
  }
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `the server answered ${response.status}`);
}

/**
 * @param {string} path
 * @param {object} body
 * @param {RequestInit} request
 */
export const post = (path, body, request = {}) => send(path, { method: "POST", body: JSON.stringify(body), ...request });

/**
 * The whole lines of a body, some at a time, as they come.
 * @param {Response} response
 */
export async function* linesOf(response) {
  const reader = /** @type {ReadableStream<Uint8Array<ArrayBuffer>>} */ (response.body)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  for (let rest = "", next = await reader.read(); !next.done; next = await reader.read()) {
    const lines = next.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield lines;
  }
}

/**
 * Only a stream that ends in `end` is an answer.
 * @param {Promise<Response>} responding
 * @returns {Promise<Answer>}
 */
export async function answerOf(responding) {
  /** @type {string[]} */
  const lines = [];
  for await (const some of linesOf(await responding)) {
    for (const line of some) {
      if (line.startsWith(ROW_START)) {
        lines.push(line.slice(ROW_START.length, -1));
        continue;
      }
      const { end, error } = JSON.parse(line);
      if (end) return { lines, end };
      throw new Error(error.detail);
    }
  }
  throw new Error("the answer broke off");
}

/**
 * @template Row
 * @param {Promise<Response>} responding
 * @returns {Promise<Row[]>}
 */
export const rowsOf = async (responding) => (await answerOf(responding)).lines.map((line) => JSON.parse(line));
