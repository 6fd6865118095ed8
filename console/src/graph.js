import { post, rowsOf } from "./api.js";
import { colourOf, make, siteMark } from "./dom.js";

/**
 * @typedef {{nodes: string[], steps: string[]}} Route
 * @typedef {{node: string, source?: string, site: number}} Place
 */

const MOST_ROWS = 200;

/**
 * A path is asked again for its witnesses. In any other row, the cells that name nodes are joined in turn.
 * @param {import("./results.js").Result} result
 * @returns {Promise<Route[]>}
 */
async function routesOf({ query, explanation, lines }) {
  if (explanation.lang !== "path") {
    const cells = lines.slice(0, MOST_ROWS).map((line) => Object.values(JSON.parse(line)));
    return cells.map((values) => ({
      nodes: values.filter((value) => typeof value === "string" && value.length < 5000),
      steps: [],
    }));
  }
  /** @type {{via: string[], steps: string[]}[]} */
  const rows = await rowsOf(post("query", { ...query, witness: true, limit: MOST_ROWS }));
  return rows.map((row) => ({ nodes: row.via, steps: row.steps }));
}

/**
 * @param {Route[]} routes
 * @param {Map<string, Place>} places
 * @param {boolean} bySource Whether each document is one node.
 */
function elementsOf(routes, places, bySource) {
  /** @type {Map<string, import("cytoscape").ElementDefinition>} */
  const elements = new Map();
  for (const [number, route] of routes.entries()) {
    let last = null;
    for (const [at, name] of route.nodes.entries()) {
      const place = places.get(name);
      if (!place) continue;
      const shown = (bySource && place.source) || name;
      const id = JSON.stringify(shown);
      const label = shown === place.source ? shown : shown.replace(/.*[/#](?=.)/, "");
      const node = elements.get(id) ?? { data: { id, label, colour: colourOf(place.site), routes: [] } };
      elements.set(id, node);
      if (at === route.nodes.length - 1) node.data.routes.push(number);
      if (last !== null && last !== id) {
        const edge = elements.get(last + id) ?? {
          data: { id: last + id, source: last, target: id, label: route.steps[at - 1] ?? "", routes: [] },
        };
        edge.data.routes.push(number);
        elements.set(last + id, edge);
      }
      last = id;
    }
  }
  return [...elements.values()];
}

/**
 * @param {HTMLElement} container
 * @param {import("cytoscape").ElementDefinition[]} elements
 */
async function draw(container, elements) {
  const { cytoscape } = await import("./vendor/graph.js");
  const { color, backgroundColor } = getComputedStyle(container);
  const graph = cytoscape({
    container,
    elements,
    maxZoom: 1.2,
    layout: {
      name: "breadthfirst",
      directed: true,
      padding: 24,
      direction: container.clientWidth > 600 ? "rightward" : "downward",
      spacingFactor: 1,
    },
    style: [
      {
        selector: "*",
        style: { label: "data(label)", color, "font-size": 13, "text-outline-width": 3, "text-outline-color": backgroundColor },
      },
      {
        selector: "node",
        style: { "background-color": "data(colour)", width: 14, height: 14, "text-valign": "bottom", "text-margin-y": 4 },
      },
      { selector: "node.end", style: { width: 24, height: 24 } },
      {
        selector: "edge",
        style: {
          width: 1.5,
          "curve-style": "bezier",
          "target-arrow-shape": "triangle",
          "line-color": "#8896a3",
          "target-arrow-color": "#8896a3",
        },
      },
      { selector: "edge.chosen", style: { width: 4, "line-color": "#e8833a", "target-arrow-color": "#e8833a" } },
    ],
  });
  graph
    .nodes()
    .filter((node) => node.data("routes").length > 0)
    .addClass("end");
  graph.on("resize", () => graph.fit(undefined, 24));
  return graph;
}

/**
 * @param {HTMLElement} panel
 * @param {import("./results.js").Result} result
 */
export async function showGraph(panel, result) {
  const routes = await routesOf(result);
  const from = [...new Set(routes.flatMap((route) => route.nodes))];
  /** @type {Place[]} */
  const found = await rowsOf(post("query", { query: "locate", lang: "schema", from }));
  if (found.length === 0)
    return panel.append(make("p", { className: "faint" }, "These rows name no nodes, so there is nothing to draw."));

  const places = new Map(found.map((place) => [place.node, place]));
  const crossesSources = routes.some((route) => new Set(route.nodes.flatMap((node) => places.get(node)?.source ?? [])).size > 1);
  const bySource = make("input", { type: "checkbox", checked: crossesSources });
  const options = routes.map((route, at) => make("option", { value: `${at}` }, route.nodes.at(-1) ?? ""));
  const chosen = make("select", { className: "grow", ariaLabel: "The route to mark" }, ...options);
  const sites = [...new Set(found.map((place) => place.site))].sort((one, other) => one - other).map(siteMark);
  const note = result.lines.length > MOST_ROWS ? `the first ${MOST_ROWS} rows` : "";
  const container = make("div", { className: "drawing", role: "img", ariaLabel: "The routes to the answer" });
  const bar = make("div", { className: "bar" });
  const choice = make("label", {}, bySource, "whole documents");
  bar.append(chosen, choice, ...sites, note);
  panel.append(bar, container);

  /** @type {import("cytoscape").Core | undefined} */
  let graph;
  const mark = () =>
    graph
      ?.edges()
      .removeClass("chosen")
      .filter((edge) => edge.data("routes").includes(chosen.selectedIndex))
      .addClass("chosen");
  const redraw = async () => {
    graph?.destroy();
    graph = await draw(container, elementsOf(routes, places, bySource.checked));
    graph.on("tap", "node.end", (event) => {
      chosen.selectedIndex = event.target.data("routes")[0];
      mark();
    });
    mark();
  };
  chosen.selectedIndex = routes.reduce((best, route, at) => (route.nodes.length > routes[best].nodes.length ? at : best), 0);
  chosen.onchange = mark;
  bySource.onchange = redraw;
  panel.addEventListener("leave", () => graph?.destroy());
  await redraw();
}
