import { arrowTip, figures, make, shape, sizeOf } from "./dom.js";

/**
 * @typedef {{stage: number, path: string, isFinal: boolean[], moves: {from: number, step: string, to: number}[]}} Automaton
 * @typedef {{lang: string, columns?: string[], plan: string[], automata: Automaton[]}} Explanation
 */

const [SPACING, RADIUS, RISE] = [140, 16, 22];

/**
 * States stand in a row. Moves forward arch above it, and moves back below.
 * @param {Automaton} automaton
 */
function drawn({ isFinal, moves, path }) {
  /** @param {number} state */
  const xOf = (state) => 60 + state * SPACING;
  const arcs = [...Map.groupBy(moves, (move) => `${move.from} ${move.to}`).values()].map((same) => {
    const [{ from, to }, steps] = [same[0], same.map((move) => move.step).join(", ")];
    const lift = from === to ? -50 : to === from + 1 ? 0 : -Math.sign(to - from) * (14 + RISE * Math.abs(to - from));
    const [side, inset] = [Math.sign(lift) * (RADIUS - 1), from === to ? -7 : lift === 0 ? RADIUS : 6 * Math.sign(to - from)];
    const [start, end, spread, pull] = [xOf(from) + inset, xOf(to) - inset, from === to ? 22 : 0, side + ((lift - side) * 4) / 3];
    const d =
      lift === 0 ? `M${start} 0H${end}` : `M${start} ${side}C${start - spread} ${pull} ${end + spread} ${pull} ${end} ${side}`;
    const label = shape(
      "text",
      { x: (start + end) / 2, y: lift + (lift > 0 ? 15 : -6) },
      steps.length > 14 ? `${steps.slice(0, 13)}…` : steps,
      shape("title", {}, steps),
    );
    return { lift, parts: [shape("path", { d, "marker-end": "url(#tip)" }), label] };
  });
  const states = isFinal.flatMap((final, state) => [
    ...(final ? [RADIUS, RADIUS - 4] : [RADIUS]).map((r) => shape("circle", { cx: xOf(state), cy: 0, r })),
    shape("text", { x: xOf(state), y: 4 }, `${state}`),
  ]);
  const lifts = arcs.map((arc) => arc.lift);
  const [top, width] = [Math.min(0, ...lifts) - 24, xOf(isFinal.length - 1) + 70];
  const height = Math.max(0, ...lifts) + 24 - top;
  const entry = shape("path", { d: `M14 0H${xOf(0) - RADIUS}`, "marker-end": "url(#tip)" });
  const frame = { width, height, viewBox: `0 ${top} ${width} ${height}`, role: "img", "aria-label": `The automaton of ${path}` };
  return make(
    "div",
    { className: "automaton" },
    shape("svg", frame, arrowTip(), entry, ...arcs.flatMap((arc) => arc.parts), ...states),
  );
}

/**
 * @param {Explanation} explanation
 * @param {import("./api.js").Stats} stats
 */
export const planOf = ({ automata, plan }, { ms, visited, rounds, messages, bytes, strategy }) => [
  figures({ milliseconds: ms, "nodes visited": visited, rounds, messages, exchanged: sizeOf(bytes), strategy }),
  ...automata.flatMap((automaton) => [make("h3", {}, `stage ${automaton.stage}: ${automaton.path}`), drawn(automaton)]),
  make("pre", { className: "faint", tabIndex: 0 }, plan.join("\n")),
];
