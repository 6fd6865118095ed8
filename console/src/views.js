import { linesOf, rowsOf, send } from "./api.js";
import { byId, warn } from "./dom.js";
import { LiveView } from "./liveView.js";
import { nextBeat } from "./pulse.js";
import { parseRow } from "./values.js";

/** @typedef {{name: string, query: string, failure?: string}} ViewInfo */

/** The server sends something every five seconds. */
const LONGEST_SILENCE_MS = 8000;

const NOT_LIVE = "The views are not live, and will be tried again.";

/** Cards outlast a stream, so that the user keeps their place. @type {Map<string, LiveView>} */
let cards = new Map();

/** @param {ViewInfo} view */
const keyOf = ({ name, query, failure }) => JSON.stringify([name, query, failure]);

/**
 * All views share one stream, which starts with a snapshot of each and ends if one is dropped.
 * @param {ViewInfo[]} views
 * @param {AbortController} stream
 */
async function follow(views, stream) {
  const live = new Map(views.filter((view) => !view.failure).map((view) => [view.name, cards.get(keyOf(view))]));
  if (live.size === 0) {
    warn("views", "");
    return new Promise((resolve) => stream.signal.addEventListener("abort", resolve));
  }

  const expect = () => setTimeout(() => stream.abort(new Error(NOT_LIVE)), LONGEST_SILENCE_MS);
  let [kind, silence] = ["", expect()];
  const names = new URLSearchParams([...live.keys()].map((name) => ["view", name]));
  for (const card of live.values()) card?.restart();
  for await (const lines of linesOf(await send(`changes?${names}`, { signal: stream.signal }))) {
    clearTimeout(silence);
    silence = expect();
    warn("views", "");
    for (const line of lines) {
      if (line.startsWith("event: ")) kind = line.slice("event: ".length);
      if (!line.startsWith("data: ") || kind === "end") continue;
      const part = /** @type {import("./liveView.js").EventPart & {view: string}} */ (parseRow(line.slice("data: ".length)));
      live.get(part.view)?.take(kind, part);
    }
  }
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showViews(signal) {
  let [followed, stream] = [/** @type {string | null} */ (null), new AbortController()];
  signal.addEventListener("abort", () => {
    stream.abort();
    warn("views", "");
  });
  for (; !signal.aborted; await nextBeat()) {
    const patience = AbortSignal.any([signal, AbortSignal.timeout(LONGEST_SILENCE_MS)]);
    /** @type {ViewInfo[] | null} */
    const views = await rowsOf(send("views", { signal: patience })).catch(() => null);
    const listed = views?.map(keyOf).join() ?? null;
    if (!views || signal.aborted || (listed === followed && !stream.signal.aborted)) continue;

    if (listed !== followed) {
      cards = new Map(views.map((view) => [keyOf(view), cards.get(keyOf(view)) ?? new LiveView(view)]));
      byId("views").replaceChildren(...[...cards.values()].map((view) => view.card));
      byId("no-views").hidden = views.length > 0;
    }
    stream.abort();
    const own = new AbortController();
    [followed, stream] = [listed, own];
    follow(views, own)
      .catch(() => stream === own && !signal.aborted && warn("views", NOT_LIVE))
      .finally(() => own.abort());
  }
}
