// Turns the graph's coordinates into cells of the drawing's grid, as drawing.go does, and back.

/** @typedef {import("../state.js").Point} Point */
/** @typedef {number[]} Position An x and a y on the grid. */
/** @typedef {number[]} Line The x and y of each of its positions in turn. */

const RADIANS = Math.PI / 180;
const MAX_LATITUDE = 85;
const EARTH_RADIUS = 6371009; // metres

export class Frame {
  /** @param {{mercator: boolean, yRunsUp: boolean, left: number, top: number, unit: number}} form */
  constructor({ mercator, yRunsUp, left, top, unit }) {
    this.mercator = mercator;
    this.ySign = yRunsUp ? -1 : 1;
    this.left = left;
    this.top = top;
    /** The side of a cell, once projected. */
    this.unit = unit;
    /** @type {WeakMap<Point[], Line>} */
    this.lines = new WeakMap();
  }

  /** @param {Point} point */
  toGrid([x, y]) {
    if (this.mercator) {
      x *= RADIANS;
      y = Math.asinh(Math.tan(Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, y)) * RADIANS));
    }
    return [(x - this.left) / this.unit, (this.ySign * y - this.top) / this.unit];
  }

  /**
   * Returns a point with no more digits than tell two cells apart.
   * @param {Position} position
   */
  toPoint([column, row]) {
    const x = this.left + column * this.unit;
    const y = this.ySign * (this.top + row * this.unit);
    const point = this.mercator ? [x / RADIANS, Math.atan(Math.sinh(y)) / RADIANS] : [x, y];
    const needed = Math.ceil(-Math.log10(this.mercator ? this.unit / RADIANS : this.unit));
    const digits = Math.max(0, Math.min(needed, this.mercator ? 7 : 100)); // Seven are a centimetre.
    return point.map((coordinate) => Number(coordinate.toFixed(digits)));
  }

  /** @param {Point[]} points */
  toLine(points) {
    const line = this.lines.get(points) ?? points.flatMap((point) => this.toGrid(point));
    this.lines.set(points, line);
    return line;
  }

  /**
   * Returns the side of the cells in a row: in metres on the Earth, or else in the unit of the coordinates.
   * @param {number} row
   */
  cellLength(row) {
    return this.mercator ? (EARTH_RADIUS * this.unit) / Math.cosh(this.top + row * this.unit) : this.unit;
  }
}
