// The graph as points and lines, read from the form that drawing.go writes.

import { Frame } from "./frame.js";

/** @typedef {import("./frame.js").Position} Position */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {Box & {first: number, end: number, rank: number}} Block The lines from first up to end. */

/** The flags of a line. */
export const ONE_WAY = 1, TUNNEL = 2, FERRY = 4;

/**
 * Lines of one rank that follow each other are close in the plane. So a box around
 * each block of this many points is all the spatial index that painting and picking need.
 */
const BLOCK = 128;

/** @returns {Box} */
export const emptyBox = () => ({ left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity });

/**
 * Grows a box to hold a position. It ignores NaN, with which every comparison is false.
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 */
export function grow(box, x, y) {
  if (x < box.left) box.left = x;
  if (x > box.right) box.right = x;
  if (y < box.top) box.top = y;
  if (y > box.bottom) box.bottom = y;
}

class Reader {
  at = 0;

  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    this.bytes = new Uint8Array(buffer);
  }

  unsigned() {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= (byte & 127) << shift;
      if (!(byte & 128)) return value;
    }
  }

  signed() {
    const value = this.unsigned();
    return (value >>> 1) ^ -(value & 1);
  }

  json() {
    const length = this.unsigned();
    this.at += length;
    return JSON.parse(new TextDecoder().decode(this.bytes.subarray(this.at - length, this.at)));
  }
}

export class Drawing {
  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    const reader = new Reader(buffer);
    const header = reader.json();
    this.buffer = buffer;
    this.frame = new Frame(header.frame);
    /** @type {number} The points below this are vertices, and the rest are bends. */
    this.vertices = header.vertices;
    /** @type {string[]} */
    this.names = header.names;
    /** @type {string[] | undefined} Only a small graph has them. */
    this.ids = header.ids;
    /** @type {boolean} */
    this.isMap = header.isMap;
    /** @type {number} */
    this.pace = header.pace;

    this.x = new Float32Array(header.points);
    this.y = new Float32Array(header.points);
    this.box = emptyBox();
    this.#readPoints(reader);

    /** Line l passes the points steps[starts[l]] up to steps[starts[l + 1]]. */
    this.starts = new Uint32Array(header.lines + 1);
    this.steps = new Uint32Array(header.steps);
    this.flags = new Uint8Array(header.lines);
    this.nameOf = new Uint32Array(header.lines);
    /** @type {Block[]} From the highest rank down. */
    this.blocks = [];
    this.#readLines(reader);
  }

  /** @param {Reader} reader */
  #readPoints(reader) {
    for (let point = 0, x = 0, y = 0; point < this.x.length; point++) {
      x += reader.signed();
      y += reader.signed();
      const isPlaced = x !== 0 || y !== 0;
      this.x[point] = isPlaced ? x : NaN;
      this.y[point] = isPlaced ? y : NaN;
      if (isPlaced) grow(this.box, x, y);
    }
  }

  /** @param {Reader} reader */
  #readLines(reader) {
    const { starts, steps, x, y } = this;
    /** @type {Block | undefined} */
    let block;
    for (let line = 0; line < this.flags.length; line++) {
      const rank = reader.unsigned();
      this.flags[line] = reader.unsigned();
      this.nameOf[line] = reader.unsigned();
      starts[line + 1] = starts[line] + reader.unsigned();
      if (!block || block.rank !== rank || starts[line] - starts[block.first] >= BLOCK) {
        block = { first: line, end: line, rank, ...emptyBox() };
        this.blocks.push(block);
      }
      block.end++;
      for (let step = starts[line], point = 0; step < starts[line + 1]; step++) {
        point += reader.signed();
        steps[step] = point;
        grow(block, x[point], y[point]);
      }
    }
  }

  /**
   * Returns the blocks that meet a box.
   * @param {Box} box
   */
  within({ left, top, right, bottom }) {
    return this.blocks.filter((block) => block.right >= left && block.left <= right && block.bottom >= top && block.top <= bottom);
  }

  /** @param {number} point */
  positionOf(point) {
    return [this.x[point], this.y[point]];
  }

  /**
   * Returns what a straight edge would weigh, at the graph's mean pace.
   * @param {Position} from
   * @param {Position} to
   */
  weightBetween(from, to) {
    return this.pace * Math.hypot(to[0] - from[0], to[1] - from[1]) * this.frame.cellLength((from[1] + to[1]) / 2);
  }
}
