// Writes street names, or the ids of a small graph, where there is room. The more important come first.

import { footOn } from "../map/pick.js";
import { HALO, NAME } from "./palette.js";
import { spacingOf } from "./roads.js";

/** @typedef {import("../map/drawing.js").Drawing} Drawing */
/** @typedef {import("./painter.js").Sheet} Sheet */
/** @typedef {{x: number, y: number, angle: number, text: string}} Label In pixels of the sheet. */

const FONT = "500 11.5px system-ui, sans-serif";
const MOST_LABELS = 250;
const FARTHEST = 50; // Streets are named once a pixel is no more than this many metres.
const LONGEST_ID = 32; // characters
// In pixels:
const CELL = 10; // Room is taken in squares of this side.
const STRAY = 7; // A street may stray this far from the straight line of its name.
const REPEAT = 280; // A name comes again only this far away.
const SHORTEST = 36; // No name fits a shorter stretch.
const ASIDE = 13; // A name that a route would cover moves this far aside.
const ID_SPACING = 34; // Ids appear where edges are this long,
const ID_RISE = 20; // this far from their vertices, which clears a stop's marker.

/** The labels on a sheet, and the room that they have taken. */
class Placement {
  /** @type {Label[]} */
  labels = [];
  #taken = new Set();

  /**
   * @param {OffscreenCanvasRenderingContext2D} context
   * @param {Sheet} sheet
   * @param {import("../map/frame.js").Line[]} routes
   */
  constructor(context, sheet, routes) {
    context.font = FONT;
    this.widthOf = (/** @type {string} */ text) => context.measureText(text).width;
    this.sheet = sheet;
    this.routes = routes;
  }

  /** @param {Label} label */
  isUnderRoute({ x, y, angle, text }) {
    const { left, top, scale } = this.sheet;
    const half = this.widthOf(text) / 2;
    for (let along = -half, gap = 0; along <= half; along += Math.max(gap - STRAY, CELL / 2)) {
      const at = [left + (x + along * Math.cos(angle)) / scale, top + (y + along * Math.sin(angle)) / scale];
      gap = scale * Math.min(...this.routes.map((route) => footOn(route, at).gap));
      if (gap < STRAY) return true;
    }
    return false;
  }

  /** @type {(x: number, y: number) => boolean} */
  wants(x, y) {
    return this.labels.length < MOST_LABELS && x >= 0 && y >= 0 && x <= this.sheet.width && y <= this.sheet.height;
  }

  /** @type {(x: number, y: number) => number} */
  #cellAt(x, y) {
    return Math.floor(y / CELL) * this.sheet.width + Math.floor(x / CELL);
  }

  /** @type {(x: number, y: number) => void} Keeps labels off a spot. */
  reserve(x, y) {
    if (this.wants(x, y)) this.#taken.add(this.#cellAt(x, y));
  }

  /**
   * Adds a label if there is room, and reports whether there was.
   * @param {Label} label
   */
  add(label) {
    const half = this.widthOf(label.text) / 2 + CELL / 2;
    const { angle } = label;
    const cells = [];
    for (let along = -half; along <= half; along += CELL / 2) {
      for (const across of [-CELL * 0.6, 0, CELL * 0.6]) {
        const x = label.x + along * Math.cos(angle) - across * Math.sin(angle);
        const y = label.y + along * Math.sin(angle) + across * Math.cos(angle);
        cells.push(this.#cellAt(x, y));
      }
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    for (const cell of cells) this.#taken.add(cell);
    this.labels.push(label);
    return true;
  }
}

/**
 * Splits a line into nearly straight stretches, each as its two ends, by Douglas and Peucker's rule.
 * @param {number[][]} points
 * @returns {number[][][]}
 */
function stretchesOf(points) {
  const [startX, startY] = points[0], [endX, endY] = points[points.length - 1];
  const length = Math.hypot(endX - startX, endY - startY);
  const strays = points.map(([x, y]) =>
    length === 0 ? Math.hypot(x - startX, y - startY) : Math.abs((x - startX) * (endY - startY) - (y - startY) * (endX - startX)) / length);
  const farthest = strays.indexOf(Math.max(...strays));
  if (strays[farthest] <= STRAY) return length < SHORTEST ? [] : [[[startX, startY], [endX, endY]]];
  return [...stretchesOf(points.slice(0, farthest + 1)), ...stretchesOf(points.slice(farthest))];
}

/**
 * @param {Placement} placement
 * @param {string} text
 * @param {number[][]} stretch
 */
function nameStretch(placement, text, [[startX, startY], [endX, endY]]) {
  const length = Math.hypot(endX - startX, endY - startY);
  const angle = Math.atan((endY - startY) / (endX - startX));
  const times = Math.ceil(length / (1.5 * REPEAT));
  for (let i = 0.5; i < times; i++) {
    const x = startX + ((endX - startX) * i) / times, y = startY + ((endY - startY) * i) / times;
    if (!placement.wants(x, y) || placement.widthOf(text) > length + 2 * CELL) continue;
    const isRepeat = placement.labels.some((other) => other.text === text && Math.hypot(other.x - x, other.y - y) < REPEAT);
    if (isRepeat) continue;
    const spots = [0, ASIDE, -ASIDE].map((aside) => ({ x: x + aside * Math.sin(angle), y: y - aside * Math.cos(angle), angle, text }));
    const label = spots.find((spot) => !placement.isUnderRoute(spot));
    if (label) placement.add(label);
  }
}

/**
 * @param {Placement} placement
 * @param {Drawing} drawing
 * @param {import("../map/drawing.js").Block[]} blocks
 */
function placeNames(placement, { starts, steps, names, nameOf, x, y }, blocks) {
  const { left, top, scale } = placement.sheet;
  for (const block of blocks) {
    if (Math.hypot(block.right - block.left, block.bottom - block.top) * scale < SHORTEST) continue;
    for (let line = block.first; line < block.end; line++) {
      if (nameOf[line] === 0) continue;
      const points = Array.from(steps.subarray(starts[line], starts[line + 1]), (point) => [(x[point] - left) * scale, (y[point] - top) * scale]);
      for (const stretch of stretchesOf(points)) nameStretch(placement, names[nameOf[line]], stretch);
    }
  }
}

/**
 * @param {Placement} placement
 * @param {Drawing} drawing
 */
function placeIDs(placement, drawing) {
  const { left, top, scale } = placement.sheet;
  const vertices = (drawing.ids ?? []).map((id, v) => ({ id, x: (drawing.x[v] - left) * scale, y: (drawing.y[v] - top) * scale }));
  for (const { x, y } of vertices) placement.reserve(x, y);
  for (const { id, x, y } of vertices) {
    if (!placement.wants(x, y)) continue;
    const text = id.length > LONGEST_ID ? `${id.slice(0, LONGEST_ID)}…` : id;
    const beside = (placement.widthOf(text) + ID_RISE) / 2 + CELL;
    const spots = [[x, y - ID_RISE], [x, y + ID_RISE], [x + beside, y], [x - beside, y]];
    spots.some(([atX, atY]) => placement.add({ x: atX, y: atY, angle: 0, text }));
  }
}

/**
 * @param {OffscreenCanvasRenderingContext2D} context to measure text with
 * @param {Drawing} drawing
 * @param {import("../map/drawing.js").Block[]} blocks from the highest rank down
 * @param {Sheet} sheet
 * @param {import("../map/frame.js").Line[]} routes
 */
export function placeLabels(context, drawing, blocks, sheet, routes) {
  const placement = new Placement(context, sheet, routes);
  if (drawing.frame.cellLength(sheet.top) / sheet.scale <= FARTHEST) placeNames(placement, drawing, blocks);
  if (spacingOf(drawing, sheet) >= ID_SPACING) placeIDs(placement, drawing);
  return placement.labels;
}

/**
 * @param {OffscreenCanvasRenderingContext2D} context
 * @param {Label[]} labels
 */
export function writeLabels(context, labels) {
  Object.assign(context, { font: FONT, textAlign: "center", textBaseline: "middle", fillStyle: NAME, strokeStyle: HALO, lineWidth: 3, lineJoin: "round" });
  for (const { x, y, angle, text } of labels) {
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
  }
}
