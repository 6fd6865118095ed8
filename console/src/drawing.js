// Routes as a tree that grows to the right, with a line for each leaf. It is never scaled, so no label shrinks or meets another.
import { arrowTip, make, shape } from "./dom.js";

/**
 * @typedef {{nodes: string[], steps: string[]}} Route
 * @typedef {{name: string, label: string, depth: number, line: number, children: Spot[]}} Spot
 */

const [LINE_HEIGHT, CHARACTER_WIDTH, GAP, MARGIN, RADIUS] = [24, 7.9, 56, 16, 5];
const LONGEST_LABEL = 44;

/** The folder that all the names start with. @param {string[]} names */
function sharedFolderOf(names) {
  let folder = names[0].replace(/#.*|[^/]*$/s, "").replace(/[^/]*$/, "");
  while (!names.every((name) => name.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}

/** @param {Route[]} routes */
function edgesOf(routes) {
  /** @type {Map<string, {from: string, to: string, step: string, routes: number[]}>} */
  const edges = new Map();
  for (const [number, { nodes, steps }] of routes.entries()) {
    for (const [at, to] of nodes.slice(1).entries()) {
      const key = JSON.stringify([nodes[at], to]);
      if (!edges.has(key)) edges.set(key, { from: nodes[at], to, step: steps[at] ?? "", routes: [] });
      edges.get(key)?.routes.push(number);
    }
  }
  return [...edges.values()].filter(({ from, to }) => from !== to);
}

/**
 * Breadth first from each start, so that a node hangs below a nearest one.
 * @param {string[]} names
 * @param {ReturnType<typeof edgesOf>} edges
 */
function laidOut(names, edges) {
  const [leaving, folder] = [Map.groupBy(edges, (edge) => edge.from), sharedFolderOf(names)];
  /** @type {Map<string, Spot>} */
  const spots = new Map();
  /** @param {string} name @param {number} depth @returns {Spot} */
  function add(name, depth) {
    const own = name.slice(folder.length) || name;
    const label = own.length > LONGEST_LABEL ? `…${own.slice(1 - LONGEST_LABEL)}` : own;
    const spot = { name, label, depth, line: 0, children: [] };
    spots.set(name, spot);
    return spot;
  }

  let lineCount = 0;
  for (const start of names) {
    const pending = spots.has(start) ? [] : [add(start, 0)];
    for (const spot of pending) {
      const fresh = (leaving.get(spot.name) ?? []).filter(({ to }) => !spots.has(to));
      spot.children = fresh.map(({ to }) => add(to, spot.depth + 1));
      pending.push(...spot.children);
    }
    for (let stack = pending.slice(0, 1), spot = stack.pop(); spot; spot = stack.pop()) {
      spot.line = spot.children.length === 0 ? lineCount++ : lineCount;
      stack.push(...spot.children.toReversed());
    }
  }
  return { spots, lineCount };
}

/**
 * @param {Route[]} routes At least one has a node.
 * @param {{linkOf(name: string): string, colourOf?(name: string): string, marked?: number}} looks `marked` is a route's number.
 */
export function drawing(routes, { linkOf, colourOf, marked = -1 }) {
  const edges = edgesOf(routes);
  const { spots, lineCount } = laidOut([...new Set(routes.flatMap((route) => route.nodes))], edges);
  /** @param {Spot} spot */
  const widthOf = (spot) => 3 * RADIUS + spot.label.length * CHARACTER_WIDTH;
  const columns = [MARGIN];
  for (const [depth, column] of [...Map.groupBy(spots.values(), (spot) => spot.depth)].sort(([one], [other]) => one - other)) {
    columns.push(columns[depth] + Math.max(...column.map(widthOf)) + GAP);
  }
  /** @param {string} name */
  function placeOf(name) {
    const spot = /** @type {Spot} */ (spots.get(name));
    return { ...spot, x: columns[spot.depth], y: MARGIN + spot.line * LINE_HEIGHT };
  }

  const arrows = edges.map(({ from, to, step, routes: users }) => {
    const [start, end] = [placeOf(from), placeOf(to)];
    const [turn, tip] = [columns[start.depth + 1] - GAP + 12, end.x - RADIUS - 2];
    const d = `M${start.x + widthOf(start)} ${start.y}H${turn}C${turn + 24} ${start.y} ${tip - 40} ${end.y} ${tip} ${end.y}`;
    const kind = users.includes(marked) ? "marked" : end.depth > start.depth ? "" : "back";
    return shape("path", { d, class: kind, [step.startsWith("^") ? "marker-start" : "marker-end"]: "url(#tip)" });
  });

  // Last, so that no other arrow hides it.
  arrows.push(...arrows.filter((arrow) => arrow.matches(".marked")));
  const nodes = [...spots.keys()].map(placeOf).map(({ name, label, x, y }) => {
    const dot = shape("circle", { cx: x, cy: y, r: RADIUS, fill: colourOf?.(name) ?? "currentColor" });
    return shape(
      "a",
      { href: linkOf(name) },
      shape("title", {}, name),
      dot,
      shape("text", { x: x + 2 * RADIUS, y: y + 4 }, label),
    );
  });
  const frame = { width: columns[columns.length - 1], height: 2 * MARGIN + (lineCount - 1) * LINE_HEIGHT };
  return make("div", { className: "drawing", tabIndex: 0 }, shape("svg", frame, arrowTip(), ...arrows, ...nodes));
}
