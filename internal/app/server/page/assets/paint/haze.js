// Roads that are too many to stroke. They are counted into pixels, once for all the panes.

import { LOOKS, SIDES } from "./palette.js";

/** The pixel for 256 × sides + ink. What a search reached stands out more. */
const SHADES = new Uint32Array(Uint8ClampedArray.from({ length: 4 * 256 * SIDES.length }, (_, i) => {
  const channel = i % 4, ink = (i >> 2) % 256, sides = i >> 10;
  if (channel < 3) return SIDES[sides][channel];
  return sides ? 90 + 0.65 * ink : 22 + 0.75 * ink;
}).buffer);

export class Haze {
  /**
   * @param {import("../map/drawing.js").Drawing} drawing
   * @param {import("../map/drawing.js").Block[]} blocks
   * @param {import("./painter.js").Sheet} sheet
   */
  constructor({ starts, steps, x, y }, blocks, { left, top, scale, width, height }) {
    this.width = width;
    this.height = height;
    this.ink = new Uint8ClampedArray(width * height);
    /** For each pixel, a point that it stands for. */
    this.owner = new Uint32Array(width * height);
    for (const block of blocks) {
      const { ink } = LOOKS[block.rank];
      for (let line = block.first; line < block.end; line++) {
        for (let step = starts[line] + 1; step < starts[line + 1]; step++) {
          const from = steps[step - 1], to = steps[step];
          this.#segment((x[from] - left) * scale, (y[from] - top) * scale, (x[to] - x[from]) * scale, (y[to] - y[from]) * scale, from, ink);
        }
      }
    }
  }

  /** @type {(x: number, y: number, dx: number, dy: number, point: number, ink: number) => void} */
  #segment(x, y, dx, dy, point, ink) {
    const span = Math.max(Math.abs(dx), Math.abs(dy));
    if (span <= 1) return this.#dot(x, y, point, 1 + ink * span);
    // Only the steps that are on the sheet, however long the segment is.
    const isWide = span === Math.abs(dx);
    const start = isWide ? x : y, side = isWide ? this.width : this.height;
    const rises = (isWide ? dx : dy) > 0;
    const last = Math.min(span, rises ? side - start : start);
    for (let i = Math.max(0, Math.floor(rises ? -start : start - side)); i < last; i++) {
      this.#dot(x + (dx * i) / span, y + (dy * i) / span, point, 1.5 * ink * Math.min(1, span - i));
    }
  }

  /** @type {(x: number, y: number, point: number, ink: number) => void} */
  #dot(x, y, point, ink) {
    if (!(x >= 0 && y >= 0 && x < this.width && y < this.height)) return;
    const pixel = (y | 0) * this.width + (x | 0);
    this.ink[pixel] += ink;
    this.owner[pixel] = point;
  }

  /** @param {Uint8Array} [sides] by point */
  picture(sides) {
    const { ink, owner, width, height } = this;
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      if (ink[pixel]) pixels[pixel] = SHADES[(sides ? 256 * sides[owner[pixel]] : 0) + ink[pixel]];
    }
    const canvas = new OffscreenCanvas(width, height);
    canvas.getContext("2d", { willReadFrequently: true })?.putImageData(image, 0, 0);
    return canvas;
  }
}
