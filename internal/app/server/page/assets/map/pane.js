// One pane of the map. Its picture and its lines lie on a sheet, which is a little larger
// than the pane. A pan or a zoom only moves the sheet, until the painter brings a new one.

import { element, fill, shape } from "../dom.js";

/** @typedef {import("../paint/painter.js").Sheet} Sheet */
/** @typedef {import("./scene.js").Scene} Scene */

/** Points of a line that are closer than this many pixels are left out. */
const TOLERANCE = 1.5;
/** The lines that have an outline, and can be clicked. */
const CASED = ["route", "alternative"];

/**
 * Returns the SVG path of a line, without the steps that lie wholly to one side of the sheet.
 * @param {import("./frame.js").Line} line
 * @param {Sheet} sheet
 */
function pathOf(line, { left, top, scale, width, height }) {
  const parts = [];
  let lastX = NaN, lastY = NaN, isJoined = false;
  for (let i = 0; i < line.length; i += 2) {
    const x = (line[i] - left) * scale, y = (line[i + 1] - top) * scale;
    if (i < line.length - 2 && Math.abs(x - lastX) + Math.abs(y - lastY) < TOLERANCE) continue;
    const isSeen = Math.max(x, lastX) >= 0 && Math.min(x, lastX) <= width && Math.max(y, lastY) >= 0 && Math.min(y, lastY) <= height;
    if (isSeen && !isJoined) parts.push(`M${lastX.toFixed(1)} ${lastY.toFixed(1)}`);
    if (isSeen) parts.push(`L${x.toFixed(1)} ${y.toFixed(1)}`);
    isJoined = isSeen;
    lastX = x;
    lastY = y;
  }
  return parts.join("");
}

/**
 * @param {import("./scene.js").Stroke} stroke
 * @param {Sheet} sheet
 */
function shapeOf({ kind, line, index = 0 }, sheet) {
  const d = pathOf(line, sheet);
  const layers = CASED.includes(kind) ? ["grip", "casing", "ink"] : ["ink"];
  return shape("g", { class: kind, "data-kind": kind, "data-index": index }, ...layers.map((layer) => shape("path", { class: layer, d })));
}

export class Pane {
  #canvas = element("canvas", { role: "img" });
  #lines = shape("svg", { class: "lines", "aria-hidden": "true" });
  #paper = element("div", { className: "sheet" }, this.#canvas, this.#lines);
  #markers = element("div", { className: "markers" });
  #caption = element("figcaption");
  /** @type {Sheet | undefined} */
  #sheet;
  /** @type {Scene} */
  #scene = { strokes: [], markers: [] };

  window = element("div", {
    className: "window", tabIndex: 0, role: "application",
    ariaLabel: "Map. The arrow keys move it, plus and minus zoom, and Enter clicks in the middle.",
  }, this.#paper, this.#markers);

  figure = element("figure", {}, this.#caption, this.window);

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    const caption = scene.caption ?? [];
    fill(this.#caption, caption, () => caption.map((text) => element("span", {}, text)));
    this.#drawLines();

    // A marker keeps its element, and so the focus.
    const buttons = this.#markers.children;
    while (buttons.length > scene.markers.length) buttons[0].remove();
    while (buttons.length < scene.markers.length) this.#markers.prepend(element("button"));
    scene.markers.forEach(({ kind, index, colour, text, label }, i) => {
      const button = /** @type {HTMLElement} */ (buttons[i]);
      Object.assign(button, { className: `badge ${colour}`, textContent: text, ariaLabel: label });
      Object.assign(button.dataset, { kind, index });
    });
  }

  /**
   * @param {Sheet} sheet
   * @param {ImageBitmap} picture
   * @param {string[]} names those that are written on the picture
   */
  takeSheet(sheet, picture, names) {
    this.#sheet = sheet;
    Object.assign(this.#paper.style, { width: `${sheet.width}px`, height: `${sheet.height}px` });
    Object.assign(this.#canvas, { width: picture.width, height: picture.height });
    this.#canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
    this.#canvas.ariaLabel = [...new Set(names)].join("; ");
    this.#drawLines();
  }

  #drawLines() {
    const sheet = this.#sheet;
    const { strokes } = this.#scene;
    if (!sheet) return;
    fill(this.#lines, [sheet, ...strokes.flatMap(Object.values)], () => strokes.map((stroke) => shapeOf(stroke, sheet)));
  }

  /** @param {import("./camera.js").Camera} camera */
  follow(camera) {
    const moveTo = (/** @type {number[]} */ position) => `translate(${camera.toPixels(position).map((pixel) => `${pixel}px`)})`;
    const sheet = this.#sheet;
    if (sheet) this.#paper.style.transform = `${moveTo([sheet.left, sheet.top])} scale(${camera.scale / sheet.scale})`;
    this.#scene.markers.forEach(({ at }, i) => {
      /** @type {HTMLElement} */ (this.#markers.children[i]).style.transform = moveTo(at);
    });
  }
}
