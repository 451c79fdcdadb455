// Finds things in the drawing: by position, by their ends, or by name.

import { ONE_WAY } from "./drawing.js";

/** @typedef {import("./drawing.js").Drawing} Drawing */
/** @typedef {import("./frame.js").Line} Line */
/** @typedef {import("./frame.js").Position} Position */
/** @typedef {{at: Position, reach: number}} Aim Where the user points, and by how much they may miss. */

/**
 * @typedef {object} Edge The part of a line between two vertices.
 * @property {number} from
 * @property {number} to
 * @property {Line} line
 * @property {string} street
 * @property {boolean} forward whether it can be travelled from its start
 * @property {boolean} backward
 */

/** A position that was on a line is within this many cells of it, whatever has been rounded. */
const ROUNDING = 64;

/** @type {(at: Position, reach: number) => import("./drawing.js").Box} */
const around = ([x, y], reach) => ({ left: x - reach, top: y - reach, right: x + reach, bottom: y + reach });

/**
 * Returns the position on a line that is nearest to another, and the gap between them.
 * @param {Line} line
 * @param {Position} position
 */
export function footOn(line, [x, y]) {
  let best = { at: [NaN, NaN], gap: Infinity };
  for (let i = 2; i < line.length; i += 2) {
    const startX = line[i - 2], startY = line[i - 1];
    const dx = line[i] - startX, dy = line[i + 1] - startY;
    const share = Math.max(0, Math.min(1, ((x - startX) * dx + (y - startY) * dy) / (dx * dx + dy * dy || 1)));
    const footX = startX + share * dx, footY = startY + share * dy;
    const gap = Math.sqrt((x - footX) ** 2 + (y - footY) ** 2);
    if (gap < best.gap) best = { at: [footX, footY], gap };
  }
  return best;
}

/**
 * Returns a position halfway along the steps of a line.
 * @param {Line} line
 */
export function middleOf(line) {
  const before = 2 * Math.floor((line.length - 2) / 4), after = 2 * Math.ceil((line.length - 2) / 4);
  return [(line[before] + line[after]) / 2, (line[before + 1] + line[after + 1]) / 2];
}

/**
 * Yields the edges of the blocks that meet a box.
 * @param {Drawing} drawing
 * @param {import("./drawing.js").Box} box
 * @returns {Generator<Edge>}
 */
function* edgesNear(drawing, box) {
  const { starts, steps, flags, names, nameOf, x, y } = drawing;
  for (const block of drawing.within(box)) {
    for (let l = block.first; l < block.end; l++) {
      let from = steps[starts[l]];
      let line = [x[from], y[from]];
      for (const to of steps.subarray(starts[l] + 1, starts[l + 1])) {
        line.push(x[to], y[to]);
        if (to >= drawing.vertices) continue;
        yield { from, to, line, street: names[nameOf[l]], forward: true, backward: !(flags[l] & ONE_WAY) };
        from = to;
        line = [x[to], y[to]];
      }
    }
  }
}

/**
 * @param {Drawing} drawing
 * @param {Position} at
 * @param {number} reach
 */
export function nearestEdge(drawing, at, reach) {
  let best;
  for (const edge of edgesNear(drawing, around(at, reach))) {
    const { gap } = footOn(edge.line, at);
    if (gap > reach) continue;
    best = edge;
    reach = gap;
  }
  return best;
}

/**
 * Returns the edges between two vertices, all as seen from the first.
 * @param {Drawing} drawing
 * @param {number} from
 * @param {number} to
 */
export function edgesBetween(drawing, from, to) {
  return [...edgesNear(drawing, around(drawing.positionOf(from), 0))].flatMap((edge) => {
    if (edge.from === from && edge.to === to) return [edge];
    return edge.from === to && edge.to === from ? [{ ...edge, from, to, forward: edge.backward, backward: edge.forward }] : [];
  });
}

/**
 * Returns -1 if no vertex is within reach.
 * @param {Drawing} drawing
 * @param {Position} at
 * @param {number} reach
 */
export function nearestVertex({ x, y, vertices }, [atX, atY], reach) {
  let best = -1;
  for (let v = 0, least = reach ** 2; v < vertices; v++) {
    const square = (x[v] - atX) ** 2 + (y[v] - atY) ** 2;
    if (!(square < least)) continue;
    best = v;
    least = square;
  }
  return best;
}

/**
 * Returns the name of the street that a position is on, or "".
 * @param {Drawing} drawing
 * @param {Position} at
 */
export const streetAt = (drawing, at) => nearestEdge(drawing, at, ROUNDING)?.street ?? "";

/**
 * Returns a point in the middle of the longest line with a name, in any case and with any accents.
 * @param {Drawing} drawing
 * @param {string} name
 */
export function findStreet(drawing, name) {
  const { starts, steps, names, nameOf } = drawing;
  const { compare } = new Intl.Collator("en", { sensitivity: "base" });
  const matches = names.map((other) => compare(name, other) === 0);
  let longest = steps.subarray(0, 0);
  for (let l = 0; l < nameOf.length; l++) {
    if (matches[nameOf[l]] && starts[l + 1] - starts[l] > longest.length) longest = steps.subarray(starts[l], starts[l + 1]);
  }
  if (longest.length === 0) return undefined;
  return drawing.frame.toPoint(middleOf([...longest].flatMap((point) => drawing.positionOf(point))));
}
