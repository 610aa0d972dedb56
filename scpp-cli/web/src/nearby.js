// The neighbourhood of one state: what leads to it on the left, and where it leads on the right.

import { svg } from "./dom.js";
import { readable } from "./labels.js";

/** @typedef {import("./runs.js").Move} Move */
/** @typedef {{state: number, lines: string[], labels: string[], moves: Move[]}} Neighbour */

const [CHARACTER_WIDTH, LINE_HEIGHT, GAP] = [7.3, 15, 12];
const [MAX_NEIGHBOURS, MAX_LINES, MAX_CHARACTERS] = [12, 12, 44];

/**
 * @param {string[]} lines
 * @param {number} most
 */
function abridge(lines, most) {
  const kept = lines.length > most ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more`] : lines;
  return kept.map((line) => (line.length > MAX_CHARACTERS ? `${line.slice(0, MAX_CHARACTERS - 1)}…` : line));
}

/** @param {string[]} lines */
function widthOf(lines) {
  return Math.max(0, ...lines.map((line) => line.length)) * CHARACTER_WIDTH;
}

/**
 * Lines of text around a point, on a plate.
 * @param {string[]} lines
 * @param {[x: number, y: number, width: number, padding: number]} box
 */
function plate(lines, [x, y, width, padding]) {
  const height = lines.length * LINE_HEIGHT + padding;
  const top = y + 4 - ((lines.length - 1) * LINE_HEIGHT) / 2;
  return [
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: padding ? 9 : 3 }),
    ...lines.map((line, at) => svg("text", { x, y: top + at * LINE_HEIGHT }, line)),
  ];
}

/**
 * The centre shows its fields, and each neighbour those in which it differs.
 * @param {import("./walk.js").Walk} walk
 * @param {number} centre
 * @param {Grain} grain
 */
export function drawNearby(walk, centre, grain) {
  const { runs } = walk;
  const own = runs.states[centre].fields;
  const texts = (/** @type {number[]} */ fields) => fields.map((field) => readable(runs.texts[field]));
  const caption = (/** @type {number} */ state) => {
    const { fields, stable, next } = runs.states[state];
    const changed = abridge(texts(fields.filter((field) => !own.includes(field))), 4);
    if (!stable && next?.length === 0) return ["the run ends"];
    return changed.length > 0 ? changed : [!stable ? "in a call" : own.length > 0 ? "same fields" : `state ${state}`];
  };
  const labelsOf = (/** @type {Move[]} */ moves) => [...new Set(moves.map(({ words }) => words.text))];
  const group = (/** @type {Move[]} */ moves, /** @type {"source" | "target"} */ end) =>
    [...Map.groupBy(moves, (move) => move[end])]
      .filter(([state]) => state !== centre)
      .map(([state, moves]) => ({ state, moves, lines: caption(state), labels: abridge(labelsOf(moves), 3) }));

  const onward = runs.moves(centre, grain);
  const isWithin = grain === "calls" && !runs.states[centre].stable && runs.states[centre].next?.length !== 0;
  const before = group(isWithin ? callSoFar(walk, centre) : runs.arrivals(centre, grain), "source");
  const origin = walk.stateAt(
    grain === "calls" ? walk.lastStable(Math.max(0, walk.position - 1)) : Math.max(0, walk.position - 1),
  );
  before.sort((a, b) => Number(b.state === origin) - Number(a.state === origin));
  const lines = own.length > 0 ? abridge(texts(own), MAX_LINES) : [`state ${centre}`];
  const [width, height] = [widthOf(lines) + 28, lines.length * LINE_HEIGHT + 20];
  const parts = [
    ...side(before, -1, [width, height], (neighbour) => walk.visit((state) => state === neighbour.state)),
    ...side(group(onward, "target"), 1, [width, height], (neighbour) => walk.take(neighbour.moves[0].path)),
    svg("g", { "data-state": centre, class: "current" }, plate(lines, [0, 0, width, 20])),
  ];
  const loops = onward.filter(({ target }) => target === centre);
  if (loops.length > 0) {
    const [labels, top] = [abridge(labelsOf(loops), 8), height / 2];
    const at = top + 44 + (labels.length * LINE_HEIGHT) / 2;
    parts.push(
      svg("path", { class: "call", "data-from": centre, d: `M-16 ${top}c-22 48 54 48 32 0` }),
      svg(
        "g",
        { class: "call", "data-from": centre, click: () => walk.take(loops[0].path) },
        plate(labels, [0, at, widthOf(labels), 0]),
      ),
    );
  }
  return parts;
}

/**
 * How the walk came into the call that it is in.
 * @param {import("./walk.js").Walk} walk
 * @param {number} target
 * @returns {Move[]}
 */
function callSoFar(walk, target) {
  const start = walk.lastStable();
  if (start === walk.position) return [];
  return [{ words: walk.runs.words(walk.steps[start].label), source: walk.stateAt(start) ?? 0, target, path: [] }];
}

/**
 * One column of neighbours, with their arrows.
 * @param {Neighbour[]} all
 * @param {-1 | 1} sign
 * @param {[number, number]} centre Its size.
 * @param {(neighbour: Neighbour) => void} go
 */
function side(all, sign, [centreWidth, centreHeight], go) {
  const shown = all.slice(0, MAX_NEIGHBOURS);
  const heightOf = (/** @type {Neighbour} */ { lines, labels }) =>
    Math.max(lines.length * LINE_HEIGHT + 14, labels.length * LINE_HEIGHT) + GAP;
  const [labelWidth, width] = [
    widthOf(shown.flatMap((it) => it.labels)),
    widthOf(shown.flatMap((it) => it.lines)) + 20,
  ];
  const [start, bend] = [sign * (centreWidth / 2), sign * (centreWidth / 2 + 70)];
  const [label, end] = [bend + sign * (labelWidth / 2 + 4), bend + sign * (labelWidth + 34)];
  let top = -shown.reduce((sum, neighbour) => sum + heightOf(neighbour), 0) / 2;
  const parts = shown.flatMap((neighbour, index) => {
    const { state, lines, labels, moves } = neighbour;
    const y = top + heightOf(neighbour) / 2;
    top += heightOf(neighbour);
    const port = ((index + 0.5) / shown.length - 0.5) * (centreHeight - 16);
    const middle = (start + bend) / 2;
    const d =
      sign > 0
        ? `M${start} ${port}C${middle} ${port} ${middle} ${y} ${bend} ${y}H${end}`
        : `M${end} ${y}H${bend}C${middle} ${y} ${middle} ${port} ${start} ${port}`;
    const [tone, click] = [moves[0].words.tone, () => go(neighbour)];
    const title = svg("title", {}, moves.map(({ words }) => words.text).join("\n"));
    return [
      svg("path", { class: tone, "data-from": moves[0].source, d }),
      svg(
        "g",
        { class: tone, "data-from": moves[0].source, click },
        title,
        plate(labels, [label, y, widthOf(labels) + 8, 0]),
      ),
      svg("g", { "data-state": state, click }, plate(lines, [end + (sign * width) / 2, y, width, 14])),
    ];
  });
  const rest = all.length - shown.length;
  if (rest > 0)
    parts.push(
      svg("g", { class: "rest" }, svg("text", { x: end + (sign * width) / 2, y: top + 12 }, `and ${rest} more`)),
    );
  return parts;
}
