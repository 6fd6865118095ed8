import { inOwnWords } from "./messages.js";
import { noteRefused, token } from "./token.js";

/**
 * @typedef {{params?: Record<string, import("./bindings.js").Parameter>, prefixes?: Record<string, string>}} Bindings
 * @typedef {{at?: string, since?: string}} Past
 * @typedef {{find?: string, within?: number, by?: string}} Search
 * @typedef {Bindings & Past & Search & {query: string, lang?: string, from?: string[], pairs?: boolean, witness?: boolean, limit?: number}} Query
 * @typedef {{ms: number, strategy: string, rounds: number, messages: number, bytes: number, visited: number}} Stats
 * @typedef {{lines: string[], end: {version: number, count: number, stats: Stats, warnings: string[]}}} Answer Rows stay JSON until shown.
 */

const ROW_START = '{"row":';

/** The server has answered, but not as was asked. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   */
  constructor(status, detail) {
    super(inOwnWords(detail));
    this.status = status;
  }
}

/**
 * A browser says only "Failed to fetch" or the like.
 * @param {unknown} error
 * @returns {never}
 */
export function unanswered(error) {
  throw error instanceof TypeError ? new Error("The server does not answer.") : error;
}

/**
 * @param {string} path Below `v1/`.
 * @param {RequestInit} request
 * @returns {Promise<Response>}
 */
export async function send(path, request = {}) {
  const given = token();
  const headers = { ...request.headers, ...(given && { Authorization: `Bearer ${given}` }) };
  const response = await fetch(`v1/${path}`, { ...request, headers }).catch(unanswered);
  if (response.ok) return response;

  const { detail = `The server, or a proxy before it, answered ${response.status}.` } = await response.json().catch(() => ({}));
  if (response.status === 401) throw new Refusal(401, noteRefused(given));
  const canOnlyRead = response.status === 403 && detail.includes("only read");
  throw new Refusal(response.status, canOnlyRead ? "This token can only read. Choose “Token…” to give another." : detail);
}

/** A name goes where no proxy alters it. @param {string} collection @param {string} name */
export const pathOf = (collection, name) => `${collection}?${new URLSearchParams({ name })}`;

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
  const read = () => reader.read().catch(unanswered);
  for (let rest = "", next = await read(); !next.done; next = await read()) {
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
      if (end) return { lines, end: { ...end, warnings: end.warnings.map(inOwnWords) } };
      throw new Refusal(error.status, error.detail);
    }
  }
  throw new Error("The answer broke off.");
}

/**
 * @template Row
 * @param {Promise<Response>} responding
 * @returns {Promise<Row[]>}
 */
export const rowsOf = async (responding) => (await answerOf(responding)).lines.map((line) => JSON.parse(line));
