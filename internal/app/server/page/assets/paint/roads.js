// Strokes roads by their rank, or by the sides of a search that reached them.

import { FERRY, ONE_WAY, TUNNEL } from "../map/drawing.js";
import { ARROW, FERRY_LINE, LOOKS, PLAIN, SIDES, VERTEX } from "./palette.js";

/** @typedef {import("../map/drawing.js").Block} Block */
/** @typedef {import("../map/drawing.js").Drawing} Drawing */
/** @typedef {import("./painter.js").Sheet} Sheet */
/** @typedef {OffscreenCanvasRenderingContext2D} Context */
/** @typedef {{path: Path2D, rank: number, flags: number, sides: number}} Batch Lines that are stroked alike. */

// In pixels:
const TOLERANCE = 1; // Points that are closer are left out.
const CASED = 2.4; // A road this wide gets an outline,
const ARROWED = 5; // and one this wide gets arrows if it is one-way.
const WIDEST = 22;
const ARROW_SPACING = 110;
const DOTTED = 22; // Vertices get dots where edges are this long.

const STREET = 2; // the rank of an edge that has no class

/** @type {WeakMap<Drawing, number>} */
const stepLengths = new WeakMap();

/**
 * Returns the pixels in a typical edge: the median of the first steps of some lines.
 * @param {Drawing} drawing
 * @param {Sheet} sheet
 */
export function spacingOf(drawing, sheet) {
  const { starts, steps, x, y } = drawing;
  if (!stepLengths.has(drawing)) {
    const stride = Math.ceil(starts.length / 1000);
    const lengths = Float32Array.from(starts.subarray(0, -1).filter((_, line) => line % stride === 0), (step) =>
      Math.hypot(x[steps[step]] - x[steps[step + 1]], y[steps[step]] - y[steps[step + 1]])).sort();
    stepLengths.set(drawing, lengths[lengths.length >> 1] ?? Infinity);
  }
  return sheet.scale * (stepLengths.get(drawing) ?? 0);
}

/**
 * Returns the width of each rank. Roads grow more slowly than the map, so that they can be seen from afar.
 * @param {Drawing} drawing
 * @param {Sheet} sheet
 */
function widthsOf(drawing, sheet) {
  const pixelsPerMetre = sheet.scale / drawing.frame.cellLength(sheet.top);
  const plain = Math.max(0.8, Math.min(3, spacingOf(drawing, sheet) / 9));
  return LOOKS.map(({ metres, least }) =>
    drawing.isMap ? Math.max(least, Math.min(WIDEST, metres * pixelsPerMetre ** 0.7)) : (plain * least) / LOOKS[STREET].least);
}

/**
 * Makes paths of the lines of a block. Short paths are much quicker to stroke than one long one.
 * @param {Drawing} drawing
 * @param {Block} block
 * @param {Sheet} sheet
 * @param {Uint8Array} [sidesOf]
 */
function batchesOf({ starts, steps, flags, x, y }, { first, end, rank }, { left, top, scale }, sidesOf) {
  /** @type {Map<number, Batch>} */
  const batches = new Map();
  for (let line = first; line < end; line++) {
    const kind = flags[line] & (TUNNEL | FERRY);
    /** @type {Batch | undefined} */
    let batch;
    let lastX = (x[steps[starts[line]]] - left) * scale, lastY = (y[steps[starts[line]]] - top) * scale;
    for (let step = starts[line] + 1; step < starts[line + 1]; step++) {
      const nextX = (x[steps[step]] - left) * scale, nextY = (y[steps[step]] - top) * scale;
      if (step < starts[line + 1] - 1 && Math.abs(nextX - lastX) + Math.abs(nextY - lastY) < TOLERANCE) continue;
      const sides = sidesOf ? sidesOf[steps[step - 1]] & sidesOf[steps[step]] : 0;
      if (!batch || batch.sides !== sides) {
        const key = SIDES.length * kind + sides;
        batch = batches.get(key) ?? { path: new Path2D(), rank, flags: kind, sides };
        batches.set(key, batch);
        batch.path.moveTo(lastX, lastY);
      }
      batch.path.lineTo(nextX, nextY);
      lastX = nextX;
      lastY = nextY;
    }
  }
  return [...batches.values()];
}

/**
 * Draws arrows along the one-way lines of a block.
 * @param {Context} context
 * @param {Drawing} drawing
 * @param {Block} block
 * @param {Sheet} sheet
 */
function strokeArrows(context, { starts, steps, flags, x, y, isMap }, block, { left, top, scale }) {
  const size = isMap ? 2.2 : 4;
  context.beginPath();
  for (let line = block.first; line < block.end; line++) {
    let travelled = ARROW_SPACING / 2;
    for (let step = starts[line] + 1; flags[line] & ONE_WAY && step < starts[line + 1]; step++) {
      const from = steps[step - 1], to = steps[step];
      const dx = (x[to] - x[from]) * scale, dy = (y[to] - y[from]) * scale;
      const length = Math.hypot(dx, dy);
      travelled += length;
      if ((isMap && travelled < ARROW_SPACING) || length < 4 * size) continue;
      travelled = 0;
      const middleX = (x[from] - left) * scale + dx / 2, middleY = (y[from] - top) * scale + dy / 2;
      const alongX = (size * dx) / length, alongY = (size * dy) / length;
      context.moveTo(middleX - alongX - alongY, middleY - alongY + alongX);
      context.lineTo(middleX + alongX, middleY + alongY);
      context.lineTo(middleX - alongX + alongY, middleY - alongY - alongX);
    }
  }
  Object.assign(context, { strokeStyle: ARROW, lineWidth: isMap ? 1.2 : 1.8 }).stroke();
}

/**
 * @param {Context} context
 * @param {Drawing} drawing
 * @param {Sheet} sheet
 */
function fillVertices(context, { x, y, vertices }, { left, top, scale, width, height }) {
  Object.assign(context, { fillStyle: "#fff", strokeStyle: VERTEX, lineWidth: 1.5 });
  for (let v = 0; v < vertices; v++) {
    const atX = (x[v] - left) * scale, atY = (y[v] - top) * scale;
    if (!(atX >= 0 && atY >= 0 && atX <= width && atY <= height)) continue;
    context.beginPath();
    context.arc(atX, atY, 3.5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

/**
 * @param {Context} context
 * @param {Drawing} drawing
 * @param {Block[]} blocks from the highest rank down
 * @param {Sheet} sheet
 * @param {Uint8Array} [sidesOf] by point
 */
export function strokeRoads(context, drawing, blocks, sheet, sidesOf) {
  const { isMap } = drawing;
  const widths = widthsOf(drawing, sheet);
  const batches = blocks.toReversed().flatMap((block) => batchesOf(drawing, block, sheet, sidesOf));
  const isCased = (/** @type {Batch} */ { rank, flags }) => isMap && !sidesOf && widths[rank] >= CASED && !(flags & FERRY);
  const colourOf = (/** @type {Batch} */ batch) => {
    if (sidesOf) return `rgba(${SIDES[batch.sides]},${batch.sides ? 1 : 0.55})`;
    if (batch.flags & FERRY) return FERRY_LINE;
    if (!isMap && batch.rank === STREET) return PLAIN;
    return LOOKS[batch.rank][isCased(batch) ? "fill" : "thin"];
  };
  const stroke = (/** @type {Batch} */ { path, flags }, /** @type {string} */ strokeStyle, /** @type {number} */ lineWidth) => {
    context.setLineDash(flags & FERRY ? [4, 4] : []);
    Object.assign(context, { strokeStyle, lineWidth, globalAlpha: flags & TUNNEL ? 0.4 : 1 }).stroke(path);
  };

  context.save();
  Object.assign(context, { lineCap: "round", lineJoin: "round" });
  for (const batch of batches.filter(isCased)) stroke(batch, LOOKS[batch.rank].casing, widths[batch.rank] + 1.6);
  for (const batch of batches) stroke(batch, colourOf(batch), widths[batch.rank] * (sidesOf && widths[batch.rank] >= CASED ? 0.7 : 1));
  context.restore();

  const isRoomy = !isMap && spacingOf(drawing, sheet) >= DOTTED;
  for (const block of blocks) {
    if (isRoomy || (isMap && widths[block.rank] >= ARROWED)) strokeArrows(context, drawing, block, sheet);
  }
  if (isRoomy) fillVertices(context, drawing, sheet);
}
