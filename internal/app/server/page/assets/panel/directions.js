// The steps of the route, and on a graph that is not a map, its vertices.

import { element, fill, icon } from "../dom.js";
import { cost, count, ground } from "../format.js";
import { state, update } from "../state.js";
import { closeEdge } from "../tools.js";

/** @typedef {import("../questions.js").Leg} Leg */

/** The most steps, and the most ids, that are listed for a leg. */
const MOST_LISTED = 300;

/** @param {NonNullable<Leg["steps"]>[number]} step */
function arrowOf({ maneuver, side = "straight" }) {
  if (maneuver === "arrive") return icon("flag");
  if (maneuver === "roundabout") return icon("roundabout");
  if (side === "straight" || side === "uturn") return icon(side);
  const arrow = icon(side.startsWith("slight") ? "slight" : "turn");
  arrow.classList.toggle("mirrored", side.endsWith("left"));
  return arrow;
}

/** @param {unknown[]} items */
const restOf = ({ length }) => length > MOST_LISTED && element("li", { className: "rest" }, `and ${count(length - MOST_LISTED)} more`);

/** @param {NonNullable<Leg["steps"]>} steps */
function stepList(steps) {
  const rows = steps.slice(0, MOST_LISTED).map((step) => {
    const onclick = () => step.location && update({ wish: { points: [step.location] } });
    return element("li", {}, element("button", { onclick },
      arrowOf(step), element("span", {}, step.instruction), step.length > 0 && element("small", {}, ground(step.length))));
  });
  return element("ol", { className: "steps" }, ...rows, restOf(steps));
}

/** @param {string[]} path */
function pathList(path) {
  const rows = path.slice(0, MOST_LISTED).map((id, i) => {
    const next = path[i + 1];
    const label = `Close the edge from ${id} to ${next}`;
    return element("li", {},
      element("span", {}, id),
      next !== undefined && element("button", { className: "square", ariaLabel: label, title: label, onclick: () => closeEdge(id, next) }, "→"));
  });
  return element("ol", { className: "path" }, ...rows, restOf(path));
}

/**
 * @param {Leg} leg
 * @param {number} index
 * @param {Leg[]} legs
 */
function legLists({ distance, steps, path }, index, legs) {
  const next = state.plan.roundTrip && index === legs.length - 1 ? 1 : index + 2;
  return [
    legs.length > 1 && element("h3", {}, `Stop ${index + 1} to stop ${next}`, element("small", {}, distance === null ? "No route" : cost(distance))),
    steps && stepList(steps),
    path && pathList(path),
  ];
}

/** @param {HTMLElement} container */
export function showDirections(container) {
  const { answer, look } = state;
  const route = answer.routes?.[look.route] ?? answer.routes?.[0];
  fill(container, ["directions", route], () =>
    route?.legs.some((leg) => leg.status === "ok")
      ? [...route.legs.flatMap(legLists), route.legs.some((leg) => leg.path) && element("p", { className: "aside" }, "An arrow closes its edge.")]
      : [element("p", { className: "aside" }, "The steps of a route appear here.")]);
}
