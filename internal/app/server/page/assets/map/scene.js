// Turns the state into what the panes show, on the drawing's grid.

import { ALGORITHMS, indexOf, outcomeOf } from "../algorithms.js";
import { closureName } from "../panel/changes.js";
import { nameOf, roleOf } from "../panel/stops.js";
import { keyOf, shownRoute, spotOf, state } from "../state.js";
import { middleOf } from "./pick.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("../questions.js").Route} Route */

/**
 * @typedef {object} Stroke A line on top of the roads.
 * @property {string} kind its class
 * @property {import("./frame.js").Line} line
 * @property {number} [index] of its leg, or of its alternative
 */

/**
 * @typedef {object} Marker
 * @property {"stop" | "closure" | "end"} kind
 * @property {number} index among its kind
 * @property {import("./frame.js").Position} at
 * @property {string} colour a class
 * @property {string} text
 * @property {string} label
 */

/**
 * @typedef {object} Scene What one pane shows.
 * @property {Stroke[]} strokes from the bottom up
 * @property {Marker[]} markers
 * @property {string[]} [caption]
 * @property {Int32Array} [runs] the vertices that a search reached
 */

/** @type {(frame: Frame, route: Route | undefined, kind: string, index?: number) => Stroke[]} */
const strokesOf = (frame, route, kind, index) =>
  (route?.legs ?? []).flatMap(({ geometry }, leg) => (geometry ? [{ kind, line: frame.toLine(geometry.coordinates), index: index ?? leg }] : []));

/** @param {Frame} frame */
function stopMarkers(frame) {
  const { plan, drag } = state;
  let stops = plan.stops.map((stop) => {
    const point = spotOf(stop)?.at ?? (typeof stop === "string" ? undefined : stop);
    return { at: point && frame.toGrid(point), name: drag ? "" : nameOf(stop) };
  });
  if (drag) stops = stops.toSpliced(drag.index, drag.isNew ? 0 : 1, { at: drag.aim.at, name: "" });
  return stops.flatMap(({ at, name }, index) => {
    const label = `Stop ${index + 1}, ${name}. The arrow keys move it, Enter drops it, and Delete removes it.`;
    return at ? [{ kind: "stop", index, at, colour: roleOf(index, stops.length), text: String(index + 1), label }] : [];
  });
}

/**
 * Returns a line from each point that was given to where it was put.
 * @param {Frame} frame
 */
function snapStrokes(frame) {
  return state.plan.stops.flatMap((stop) => {
    const at = spotOf(stop)?.at;
    return at && typeof stop !== "string" && !state.drag ? [{ kind: "snap", line: frame.toLine([stop, at]) }] : [];
  });
}

/** @param {Frame} frame */
function changes(frame) {
  const { plan, closed, linkStart } = state;
  const strokes = [], markers = [];
  for (const [index, closure] of plan.closures.entries()) {
    const edges = closed.get(keyOf(closure)) ?? [];
    strokes.push(...edges.map(({ line }) => ({ kind: "closed", line })));
    const label = `Open closure ${index + 1}, ${closureName(closure)}`;
    if (edges.length > 0) markers.push({ kind: "closure", index, at: middleOf(edges[0].line), colour: "closed", text: "×", label });
  }
  for (const [source, target] of plan.links) {
    const from = spotOf(source)?.at, to = spotOf(target)?.at;
    if (from && to) strokes.push({ kind: "added", line: frame.toLine([from, to]) });
  }
  if (linkStart) markers.push({ kind: "end", index: 0, at: frame.toGrid(linkStart.at), colour: "added", text: "", label: "Start of the new link" });
  return { strokes, markers };
}

/**
 * Returns the lines that names make way for. A route that is being dragged is not among them.
 * @param {Frame} frame
 */
export const routeLines = (frame) => (state.answer.routes ?? []).flatMap((route) => strokesOf(frame, route, "route")).map((stroke) => stroke.line);

/** Returns the bands of the area that is shown. */
export const shownBands = () => (state.look.tab === "reach" && !state.drag ? state.answer.bands : undefined);

/**
 * Returns a scene for each pane.
 * @param {Frame} frame
 * @returns {Scene[]}
 */
export function scenes(frame) {
  const { answer, look, preview } = state;
  const changed = changes(frame);
  const markers = /** @type {Marker[]} */ ([...changed.markers, ...stopMarkers(frame)]);
  const onTop = [...changed.strokes, ...snapStrokes(frame)];
  const shown = shownRoute();

  if (look.tab === "compare") {
    return ALGORITHMS.filter(({ key }) => look.sideBySide || key === look.algorithm).map(({ key, name }) => {
      const search = preview ? undefined : answer.searches?.get(key);
      const strokes = [...strokesOf(frame, search?.route ?? shown, "route"), ...onTop];
      const title = key === "index" && search?.route && !indexOf(search) ? "Index not used" : name;
      return { strokes, markers, runs: search?.runs, caption: [title, preview ? "" : outcomeOf(key)] };
    });
  }
  const isChanged = !preview && answer.unchanged && answer.unchanged.distance !== answer.routes?.[0]?.distance;
  const others = preview || look.tab === "reach" ? [] : answer.routes ?? [];
  const strokes = [
    ...others.flatMap((route, i) => (route === shown ? [] : strokesOf(frame, route, "alternative", i))),
    ...(isChanged ? strokesOf(frame, answer.unchanged, "unchanged") : []),
    ...strokesOf(frame, shown, "route"),
    ...onTop,
  ];
  return [{ strokes, markers }];
}
