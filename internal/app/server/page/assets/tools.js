// What a click on the map does, with each tool.

import { changePlan, removeChange } from "./actions.js";
import { syncGraph } from "./graph.js";
import { footOn, nearestEdge, nearestVertex } from "./map/pick.js";
import { findIDs } from "./questions.js";
import { perform } from "./server.js";
import { solve } from "./solve.js";
import { keyOf, shownRoute, spotOf, state, update } from "./state.js";

/** @typedef {import("./map/pick.js").Aim} Aim */
/** @typedef {import("./map/drawing.js").Drawing} Drawing */

/** The route is closed rather than another road, unless that is nearer by this share of the reach. */
const ROUTE_ADVANTAGE = 0.3;

const currentDrawing = () => /** @type {Drawing} */ (state.drawing);

/**
 * Returns a named vertex that is under the pointer, or else a point for the server to snap.
 * With more than two dimensions, a click gives no whole point, and so always means a vertex.
 * @param {Aim} aim
 * @returns {Promise<import("./state.js").Place>}
 */
export async function placeAt({ at, reach }) {
  const drawing = currentDrawing();
  const isFlat = state.graph?.dimensions === 2;
  const vertex = isFlat && !drawing.ids ? -1 : nearestVertex(drawing, at, isFlat ? reach : Infinity);
  if (vertex < 0) return drawing.frame.toPoint(at);
  const [id] = await findIDs([vertex]);
  // Without a spot, the stop's marker would vanish until the server has answered.
  if (!spotOf(id)) state.spots.set(keyOf(id), { id, at: drawing.frame.toPoint(drawing.positionOf(vertex)) });
  return id;
}

/**
 * @param {Aim} aim
 * @param {number} [index] where in the list it goes; by default, last
 */
export function addStop(aim, index = Infinity) {
  perform(async () => {
    const place = await placeAt(aim);
    changePlan({ stops: state.plan.stops.toSpliced(index, 0, place) });
  });
}

/**
 * Runs a task that asks the server about vertices of the drawing, unless that is out of date.
 * @param {() => Promise<void>} task
 */
function onCurrentDrawing(task) {
  const drawing = currentDrawing();
  perform(async () => {
    await syncGraph();
    if (state.drawing === drawing) await task();
    else update({ notice: "The server has another graph now. Please click again." });
    if (state.answer.plan !== state.plan) solve(); // A new version of the graph has voided the answer.
  });
}

/**
 * Opens a closure that is within reach. Only if there is none does it close an edge, so
 * a second click on a spot always undoes the first.
 * @param {Aim} aim
 */
export function toggleClosure({ at, reach }) {
  const gapOf = (/** @type {import("./state.js").Closure} */ closure) =>
    Math.min(...(state.closed.get(keyOf(closure)) ?? []).map((edge) => footOn(edge.line, at).gap));
  const [closure] = state.plan.closures.filter((one) => gapOf(one) <= reach).sort((a, b) => gapOf(a) - gapOf(b));
  if (closure) return removeChange(closure);

  const drawing = currentDrawing();
  let edge = nearestEdge(drawing, at, reach);
  if (!edge) return update({ notice: "There is no edge there. Click on one to close it." });
  const lines = (shownRoute()?.legs ?? []).map((leg) => drawing.frame.toLine(leg.geometry?.coordinates ?? []));
  const [onRoute] = lines.map((line) => footOn(line, at)).sort((a, b) => a.gap - b.gap);
  if (onRoute?.gap < footOn(edge.line, at).gap + ROUTE_ADVANTAGE * reach) {
    const travelled = nearestEdge(drawing, onRoute.at, reach);
    if (travelled && footOn(travelled.line, at).gap <= reach) edge = travelled;
  }
  const { from, to } = edge;
  onCurrentDrawing(async () => {
    const [source, target] = await findIDs([from, to]);
    closeEdge(source, target);
  });
}

/**
 * @param {string} source
 * @param {string} target
 */
export function closeEdge(source, target) {
  const { closures } = state.plan;
  if (!closures.some((closure) => keyOf(closure) === keyOf([source, target]))) changePlan({ closures: [...closures, [source, target]] });
}

/**
 * Takes the nearest vertex as an end of a new link, which is as fast as the graph's edges are on average.
 * @param {Aim} aim
 */
export function addLinkEnd({ at }) {
  const drawing = currentDrawing();
  const vertex = nearestVertex(drawing, at, Infinity);
  onCurrentDrawing(async () => {
    const [id] = await findIDs([vertex]);
    const end = drawing.positionOf(vertex);
    const start = state.linkStart;
    update({ linkStart: start ? null : { id, at: drawing.frame.toPoint(end) } });
    if (!start || start.id === id) return;
    const weight = Number(drawing.weightBetween(drawing.frame.toGrid(start.at), end).toPrecision(2));
    changePlan({ links: [...state.plan.links, [start.id, id, weight]] });
  });
}
