import { linesOf, rowsOf, send } from "./api.js";
import { byId, messageOf, tell } from "./dom.js";
import { LiveView } from "./liveView.js";
import { parseRow } from "./values.js";

/** @typedef {{name: string, query: string, failure?: string}} ViewInfo */

const LOOK_AGAIN_MS = 2000;

/**
 * All views share one stream, which starts with a snapshot of each and ends if one is dropped.
 * @param {ViewInfo[]} views
 * @param {AbortSignal} signal
 */
async function follow(views, signal) {
  const cards = new Map(views.map((view) => [view.name, new LiveView(view)]));
  byId("views").replaceChildren(...[...cards.values()].map((view) => view.card));
  byId("no-views").hidden = views.length > 0;
  const names = views.filter((view) => !view.failure).map((view) => ["view", view.name]);
  if (names.length === 0) return new Promise((resolve) => signal.addEventListener("abort", resolve));

  let kind = "";
  for await (const lines of linesOf(await send(`changes?${new URLSearchParams(names)}`, { signal }))) {
    for (const line of lines) {
      if (line.startsWith("event: ")) kind = line.slice("event: ".length);
      if (!line.startsWith("data: ") || kind === "end") continue;
      const part = /** @type {import("./liveView.js").EventPart & {view: string}} */ (parseRow(line.slice("data: ".length)));
      cards.get(part.view)?.take(kind, part);
    }
  }
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showViews(signal) {
  let [followed, stream, isCutOff] = ["", new AbortController(), false];
  signal.addEventListener("abort", () => stream.abort());
  while (!signal.aborted) {
    try {
      /** @type {ViewInfo[]} */
      const views = await rowsOf(send("views", { signal }));
      const listed = JSON.stringify(views.map(({ name, query, failure }) => [name, query, failure]));
      if (isCutOff) tell("");
      isCutOff = false;
      if (listed !== followed || stream.signal.aborted) {
        stream.abort();
        const own = new AbortController();
        [followed, stream] = [listed, own];
        const end = () => own.abort();
        follow(views, own.signal).then(end, end);
      }
    } catch (error) {
      isCutOff = !signal.aborted;
      if (isCutOff) tell(`The views are not live, and will be tried again: ${messageOf(error)}`, true);
    }
    await new Promise((resolve) => setTimeout(resolve, LOOK_AGAIN_MS));
  }
}
