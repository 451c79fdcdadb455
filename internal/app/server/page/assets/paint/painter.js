// A worker that paints the graph, so that no graph is too large for the hand to move smoothly.
// Its first message is the drawing, and each further one is an Order.

import { Drawing } from "../map/drawing.js";
import { Haze } from "./haze.js";
import { placeLabels, writeLabels } from "./labels.js";
import { AREA, GROUND } from "./palette.js";
import { strokeRoads } from "./roads.js";

/**
 * @typedef {object} Sheet A cell of the grid lies at (x - left) × scale CSS pixels.
 * @property {number} left
 * @property {number} top
 * @property {number} scale
 * @property {number} width
 * @property {number} height
 * @property {number} ratio the device's pixels in one of CSS
 */

/**
 * @typedef {object} Order
 * @property {Sheet} sheet
 * @property {(Int32Array | undefined)[]} searches for each picture, the runs of vertices that a search reached
 * @property {import("../map/frame.js").Line[]} routes that will be drawn on top
 * @property {import("../map/frame.js").Line[][]} areas the rings of each
 */

/** @typedef {{sheet: Sheet, pictures: ImageBitmap[], names: string[]}} Delivery */

/** The highest ranks are stroked, as far as they have this many points in all. The rest are a haze. */
const MOST_STROKED = 60000;

/** @type {Drawing} */
let drawing;
const canvas = new OffscreenCanvas(1, 1);
// This asks for painting without the graphics card, where so many paths would hold up the page.
const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));

/**
 * Returns for each point the sides that reached it: 1 is the source's, 2 the target's.
 * @param {Int32Array} runs
 */
function sidesOf(runs) {
  const { vertices, steps, x } = drawing;
  const sides = new Uint8Array(x.length);
  for (let i = 0; i < runs.length; i += 3) sides.fill(runs[i + 2], runs[i], runs[i] + runs[i + 1]);
  for (let step = 1; x.length > vertices && step < steps.length; step++) {
    if (steps[step] >= vertices) sides[steps[step]] = sides[steps[step - 1]]; // A bend goes with the vertex before it.
  }
  return sides;
}

/**
 * Returns how many of the blocks, which come from the highest rank down, are stroked.
 * @param {import("../map/drawing.js").Block[]} blocks
 */
function countStroked(blocks) {
  let points = 0;
  const tooMany = blocks.find((block) => (points += drawing.starts[block.end] - drawing.starts[block.first]) > MOST_STROKED);
  return tooMany ? blocks.findIndex((block) => block.rank === tooMany.rank) : blocks.length;
}

/** @param {Order} order */
function fillAreas({ areas, sheet: { left, top, scale } }) {
  Object.assign(context, { fillStyle: AREA.fill, strokeStyle: AREA.edge, lineWidth: 1, lineJoin: "round" });
  for (const rings of areas) {
    const path = new Path2D();
    for (const ring of rings) {
      for (let i = 0; i < ring.length; i += 2) path[i === 0 ? "moveTo" : "lineTo"]((ring[i] - left) * scale, (ring[i + 1] - top) * scale);
    }
    context.fill(path, "evenodd");
    context.stroke(path);
  }
}

/** @param {Order} order */
function paint(order) {
  const { sheet, searches } = order;
  const { left, top, scale, width, height, ratio } = sheet;
  const blocks = drawing.within({ left, top, right: left + width / scale, bottom: top + height / scale });
  const stroked = blocks.slice(0, countStroked(blocks));
  const haze = stroked.length < blocks.length && new Haze(drawing, blocks.slice(stroked.length), sheet);
  const labels = placeLabels(context, drawing, stroked, sheet, order.routes);
  const pictures = searches.map((runs) => {
    const sides = runs && sidesOf(runs);
    Object.assign(canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.fillStyle = GROUND;
    context.fillRect(0, 0, width, height);
    fillAreas(order);
    if (haze) context.drawImage(haze.picture(sides), 0, 0);
    strokeRoads(context, drawing, stroked, sheet, sides);
    writeLabels(context, labels);
    return canvas.transferToImageBitmap();
  });
  postMessage({ sheet, pictures, names: labels.map((label) => label.text) }, { transfer: pictures });
}

onmessage = ({ data }) => {
  if (data instanceof ArrayBuffer) drawing = new Drawing(data);
  else paint(data);
};
