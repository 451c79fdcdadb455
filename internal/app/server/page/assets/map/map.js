// The map: one or more panes that share a camera.

import { replaceAddress } from "../address.js";
import { byID } from "../dom.js";
import { shownRoute, spotOf, state, update } from "../state.js";
import { Camera } from "./camera.js";
import { takeInput } from "./input.js";
import { showMargin } from "./margin.js";
import { Pane } from "./pane.js";
import { routeLines, scenes, shownBands } from "./scene.js";
import { Sheets } from "./sheets.js";

/** The address gets the view once it has been still for this many milliseconds. Browsers limit how often it may change. */
const REST = 200;
/** A graph of up to this many vertices is shown whole around any route. */
const TINY = 50;

/** @type {Pane[]} */
const panes = [];
/** @type {import("./scene.js").Scene[]} */
let shown = [];
/** @type {Camera} */
let camera;
/** @type {Sheets | null} */
let sheets = null;
let waitingClicks = 0;
let restTimer = 0;

/** Reports whether the map has nothing left to do. */
export const isSettled = () => !sheets?.isPainting && waitingClicks === 0 && restTimer === 0;

const resizes = new ResizeObserver(() => update());

function redraw() {
  for (const pane of panes) pane.follow(camera);
  sheets?.order(camera, shown.map((scene) => scene.runs), routeLines(camera.drawing.frame), shownBands());
}

function moved() {
  redraw();
  if (restTimer === 0) update();
  clearTimeout(restTimer);
  restTimer = setTimeout(() => {
    restTimer = 0;
    replaceAddress(camera.view);
    update();
  }, REST);
}

const moves = {
  pan(/** @type {number} */ dx, /** @type {number} */ dy) {
    camera.pan(dx, dy);
    moved();
  },
  zoom(/** @type {number} */ factor, /** @type {number[] | undefined} */ at = undefined) {
    camera.zoom(factor, at);
    moved();
  },
  fit: () => update({ wish: { points: [] } }),
  waiting(/** @type {number} */ by) {
    waitingClicks += by;
    update();
  },
};

/** @param {import("../paint/painter.js").Delivery} delivery */
function deliver({ sheet, pictures, names }) {
  pictures.forEach((picture, i) => panes[i]?.takeSheet(sheet, picture, names));
  update();
}

/** @param {number} count */
function arrangePanes(count) {
  for (const pane of panes.splice(count)) pane.figure.remove();
  while (panes.length < count) {
    const pane = new Pane();
    takeInput(pane.window, () => camera, moves);
    byID("panes").append(pane.figure);
    if (panes.length === 0) resizes.observe(pane.window);
    panes.push(pane);
  }
}

/** Returns the points of the stops and of the route. */
function routePoints() {
  const stops = state.plan.stops.map((stop) => spotOf(stop)?.at).filter((at) => !!at);
  return [...stops, ...(shownRoute()?.legs ?? []).flatMap((leg) => leg.geometry?.coordinates ?? [])];
}

/** Moves the camera as the state wishes. A wish for the route waits for the answer. */
function grantWish() {
  const { wish, answer, plan } = state;
  if (!wish || (wish.route && answer.plan !== plan)) return;
  state.wish = null;
  const points = wish.route ? routePoints() : wish.points ?? [];
  const positions = points.map((point) => camera.drawing.frame.toGrid(point));
  const isInSight = (/** @type {number[]} */ [x, y]) => x >= 0 && y >= 0 && x <= camera.width && y <= camera.height;
  // A first stop is no reason to move, if it can be seen.
  if (wish.route && positions.length < 2 && positions.every((position) => isInSight(camera.toPixels(position)))) return;
  if (wish.view) camera.view = wish.view;
  else camera.fit(wish.route && camera.drawing.vertices <= TINY ? [] : positions);
  moved();
}

export function showMap() {
  const { drawing } = state;
  byID("map").hidden = !drawing;
  if (sheets && sheets.drawing !== drawing) {
    state.wish ??= { view: camera.view };
    sheets.close();
    sheets = null;
  }
  if (!drawing) return;

  shown = scenes(drawing.frame);
  showMargin(shown, moves);
  byID("map").dataset.tool = state.tool;
  arrangePanes(shown.length);
  shown.forEach((scene, i) => panes[i].show(scene));

  if (!sheets) camera = new Camera(drawing);
  camera.width = Math.max(1, panes[0].window.clientWidth);
  camera.height = Math.max(1, panes[0].window.clientHeight);
  if (!sheets) camera.fit([]);
  sheets ??= new Sheets(drawing, deliver);
  grantWish();
  redraw();
}
