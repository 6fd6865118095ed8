import { answerOf, post } from "./api.js";
import { addressOf, colourOf, make, siteMark, withProgress } from "./dom.js";
import { drawing } from "./drawing.js";
import { idsIn, locate } from "./places.js";
import { replaceInPlace } from "./table.js";

/**
 * @typedef {import("./drawing.js").Route} Route
 * @typedef {import("./results.js").Result} Result
 * @typedef {{routes: Route[], places: Map<string, import("./places.js").Place>, note: string}} Picture
 */

export const MOST_DRAWN = 200;

/** So that coming back to the graph asks nothing again. @type {WeakMap<Result, Picture>} */
const pictures = new WeakMap();

/** @param {string} line A row with a witness. @returns {Route} */
export function routeIn(line) {
  const { via, steps } = JSON.parse(line);
  return { nodes: via, steps };
}

/**
 * A path is asked again for its witnesses. In any other row, the cells that name nodes are joined in turn.
 * @param {Result} result
 * @param {AbortSignal} signal
 * @returns {Promise<Picture>}
 */
async function pictureOf({ query, explanation, lines, end }, signal) {
  let routes = lines.slice(0, MOST_DRAWN).map((line) => /** @type {Route} */ ({ nodes: idsIn(line), steps: [] }));
  let note = lines.length > MOST_DRAWN ? `The first ${MOST_DRAWN} rows.` : "";
  if (explanation.lang === "path" && !query.since) {
    const again = await answerOf(post("query", { ...query, witness: true, limit: MOST_DRAWN }, { signal }));
    if (again.end.version === end.version) routes = again.lines.map(routeIn);
    else note += " The data has changed since this answer, so its routes are not known. Run it again to see them.";
  }
  const found = await locate(
    routes.flatMap((route) => route.nodes),
    signal,
    query.at,
  );
  return { routes, places: new Map(found.map((place) => [place.node, place])), note };
}

/**
 * @param {HTMLElement} panel
 * @param {Result} result
 */
async function awaitPicture(panel, result) {
  const [stop, progress] = [new AbortController(), make("span", { className: "faint", role: "status" })];
  const halt = () => stop.abort(new Error("Stopped."));
  panel.addEventListener("leave", halt);
  panel.append(make("p", { className: "bar" }, progress, make("button", { onclick: halt }, "Stop")));
  const show = (/** @type {string} */ text) => progress.replaceChildren(text);
  return withProgress(show, () => "Finding the routes", pictureOf(result, stop.signal)).finally(() => panel.replaceChildren());
}

/**
 * @param {HTMLElement} panel
 * @param {Result} result
 */
export async function showGraph(panel, result) {
  const picture = pictures.get(result) ?? (await awaitPicture(panel, result));
  pictures.set(result, picture);
  const { routes, places, note } = picture;
  if (places.size === 0)
    return panel.append(make("p", { className: "faint" }, "These rows name no nodes, so there is nothing to draw."));

  const crossesSources = routes.some((route) => new Set(route.nodes.flatMap((node) => places.get(node)?.source ?? [])).size > 1);
  const bySource = make("input", { type: "checkbox", checked: crossesSources });
  const options = routes.map((route) => make("option", {}, route.nodes.findLast((node) => places.has(node)) ?? ""));
  const chosen = make("select", { className: "grow", ariaLabel: "The route to mark" }, ...options);
  const sites = [...new Set([...places.values()].map((place) => place.site))].sort((one, other) => one - other).map(siteMark);
  const [steps, figure] = [make("p", { className: "faint" }), make("div")];
  panel.append(
    make("div", { className: "bar" }, chosen, make("label", {}, bySource, "whole documents"), ...sites),
    steps,
    figure,
  );

  function redraw() {
    /** @type {Map<string, import("./places.js").Place>} */
    const shown = new Map();
    /** @param {string} node */
    function nameOf(node) {
      const place = places.get(node);
      const name = (bySource.checked && place?.source) || node;
      if (place && !shown.has(name)) shown.set(name, name === node ? place : { ...place, line: undefined });
      return place ? [name] : [];
    }
    const drawn = routes.map((route) => ({ ...route, nodes: route.nodes.flatMap(nameOf) }));
    const looks = {
      marked: chosen.selectedIndex,
      colourOf: (/** @type {string} */ name) => colourOf(shown.get(name)?.site ?? 0),
      linkOf(/** @type {string} */ name) {
        const { source, line } = shown.get(name) ?? {};
        return source ? addressOf("source", { name: source, line }) : addressOf("query", { q: "_", from: name });
      },
    };
    steps.textContent = [routes[chosen.selectedIndex].steps.join(" "), note].filter(Boolean).join(" · ");
    replaceInPlace(figure, drawing(drawn, looks));
  }
  chosen.selectedIndex = routes.reduce((best, route, at) => (route.nodes.length > routes[best].nodes.length ? at : best), 0);
  chosen.onchange = redraw;
  bySource.onchange = redraw;
  redraw();
}
