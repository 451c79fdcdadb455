// The part of the drawing that the panes show.

import { emptyBox, grow } from "./drawing.js";

/** @typedef {import("./frame.js").Position} Position */

/** Pixels that are kept clear around what is fitted, for markers and labels, unless the pane is small. */
const PADDING = 56;
/** The camera comes no closer than this many cells across the pane, and goes no farther than this many drawings. */
const CLOSEST = 256, FARTHEST = 4;
/** One point alone is shown with this many metres around it, or off the Earth this share of the drawing. */
const STREET_VIEW = 400, CLOSE_SHARE = 1 / 8;

export class Camera {
  x = 0;
  y = 0;
  /** The cells across the shorter side of a pane. */
  span = 1;
  /** The size of a pane, in CSS pixels. */
  width = 1;
  height = 1;

  /** @param {import("./drawing.js").Drawing} drawing */
  constructor(drawing) {
    this.drawing = drawing;
    const { left, top, right, bottom } = drawing.box;
    this.whole = Math.max(right - left, bottom - top, CLOSEST);
  }

  /** The pixels in a cell. */
  get scale() {
    return Math.min(this.width, this.height) / this.span;
  }

  /** @param {Position} position */
  toPixels([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  /** @param {number[]} pixels from the corner of a pane */
  toGrid([x, y]) {
    return [this.x + (x - this.width / 2) / this.scale, this.y + (y - this.height / 2) / this.scale];
  }

  /**
   * Moves the picture by some pixels.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
  }

  /**
   * @param {number} factor
   * @param {number[]} [pixels] what stays in place
   */
  zoom(factor, pixels = [this.width / 2, this.height / 2]) {
    const held = this.toGrid(pixels);
    this.span = Math.max(CLOSEST, Math.min(FARTHEST * this.whole, this.span / factor));
    const [x, y] = this.toPixels(held);
    this.pan(pixels[0] - x, pixels[1] - y);
  }

  /** @param {Position[]} positions to hold; without any, the whole drawing */
  fit(positions) {
    const box = positions.length > 0 ? emptyBox() : this.drawing.box;
    for (const [x, y] of positions) grow(box, x, y);
    this.x = (box.left + box.right) / 2;
    this.y = (box.top + box.bottom) / 2;
    const side = Math.min(this.width, this.height);
    const padding = Math.min(PADDING, side / 8);
    const needed = side * Math.max((box.right - box.left) / (this.width - 2 * padding), (box.bottom - box.top) / (this.height - 2 * padding));
    const { frame, isMap } = this.drawing;
    const close = isMap ? STREET_VIEW / frame.cellLength(this.y) : needed > 0 ? 0 : CLOSE_SHARE * this.whole;
    this.span = Math.max(needed, Math.min(close, this.whole), CLOSEST);
  }

  /** @returns {import("../address.js").View} */
  get view() {
    const [x, y] = this.drawing.frame.toPoint([this.x, this.y]);
    return [x, y, Number((this.span * this.drawing.frame.unit).toPrecision(5))];
  }

  /** @param {import("../address.js").View} view */
  set view([x, y, span]) {
    const { frame, box } = this.drawing;
    [this.x, this.y] = frame.toGrid([x, y]);
    this.span = span / frame.unit;
    this.zoom(1);
    // A view of another graph would show nothing.
    const gap = Math.max(box.left - this.x, this.x - box.right, box.top - this.y, this.y - box.bottom);
    if (!(gap < this.span)) this.fit([]);
  }
}
