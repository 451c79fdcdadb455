// The route's total and its alternatives, or why there is none.

import { changeLook, tryExample } from "../actions.js";
import { byID, element, fill } from "../dom.js";
import { amount, cost, count, difference } from "../format.js";
import { shownRoute, spotOf, state } from "../state.js";

/** @typedef {import("../questions.js").Route} Route */

function invitation() {
  const { plan, drawing, graph, trouble } = state;
  const next = plan.stops.length === 0 ? "start" : "end";
  if (plan.stops.length < 2) {
    const [source, target] = graph?.sample_ids ?? [];
    const example = drawing ? "Show an example" : `Try ${source} to ${target}`;
    return [
      element("h2", {}, `Where does the route ${next}?`),
      element("p", {}, drawing ? "Click the map, or type a place below." : "Type the id of a vertex below."),
      plan.stops.length === 0 && source !== undefined && element("button", { id: "example", className: "primary", onclick: tryExample }, example),
    ];
  }
  const bad = plan.stops.findIndex((stop) => spotOf(stop)?.error);
  if (bad >= 0) return [element("h2", {}, `Stop ${bad + 1} is not on the graph`), element("p", {}, "Move it, type another, or remove it.")];
  return [element("h2", {}, trouble ? "No answer yet" : "Finding the route…")];
}

/**
 * Says why a leg has no route.
 * @param {import("../questions.js").Leg} leg
 * @param {number} index
 */
function cause(leg, index) {
  const { plan, answer, preview } = state;
  const isReturn = plan.roundTrip && index === (shownRoute()?.legs.length ?? 0) - 1;
  const between = `from stop ${index + 1} to stop ${isReturn ? 1 : index + 2}`;
  const hasLeg = (/** @type {Route | undefined} */ route) => route?.legs[index]?.status === "ok";
  const byClosure = !preview && hasLeg(answer.unchanged);
  const culprits = plan.closures.flatMap((closure, i) => (answer.alone?.has(closure) && !hasLeg(answer.alone.get(closure)) ? [i + 1] : []));
  const blame = culprits.length === 1 ? `closure ${culprits[0]}` : culprits.length > 1 ? `each of closures ${culprits.join(", ")}` : "the closures together";
  if (leg.status === "over_max_cost") {
    return `There is no route ${between} within the server's limit, --max-cost${byClosure ? `, because of ${blame}` : ""}.`;
  }
  return byClosure ? `The way ${between} is cut by ${blame}.` : `Nothing leads ${between}.`;
}

/** @param {Route} route */
function failure({ legs }) {
  const isOverLimit = legs.every((leg) => leg.status === "ok" || leg.status === "over_max_cost");
  return [
    element("output", { id: "distance", className: "worse" }, isOverLimit ? "Over the limit" : "No route"),
    ...legs.map((leg, i) => leg.status !== "ok" && element("p", { className: "cause" }, cause(leg, i))),
  ];
}

/** @param {Route} route */
function size({ length, legs }) {
  if (length !== undefined) return amount(length, state.graph?.length_unit);
  const edges = legs.reduce((sum, leg) => sum + (leg.path?.length ?? NaN) - 1, 0);
  return Number.isNaN(edges) ? "" : `${count(edges)} ${edges === 1 ? "edge" : "edges"}`;
}

/** @param {Route} route */
function total(route) {
  const { unchanged } = state.answer;
  const change = !state.preview && unchanged && difference(route.distance, unchanged.distance);
  const before = unchanged?.distance == null ? "no route" : cost(unchanged.distance);
  return [
    element("div", { className: "total" },
      element("output", { id: "distance" }, cost(route.distance ?? 0)), element("span", { id: "length" }, size(route))),
    change && element("p", {}, element("b", { id: "change", className: `pill ${change.tone}` }, change.text), ` Unchanged: ${before}`),
  ];
}

/**
 * Names a route by the street that it has most of, and the routes before it do not.
 * @param {Route[]} routes
 * @param {number} index
 */
function via(routes, index) {
  const stepsOf = (/** @type {Route} */ route) => route.legs.flatMap((leg) => leg.steps ?? []);
  const taken = new Set(routes.slice(0, index).flatMap(stepsOf).map((step) => step.street));
  const [longest] = stepsOf(routes[index]).filter((step) => step.street && !taken.has(step.street)).sort((a, b) => b.length - a.length);
  return longest?.street ?? (index === 0 ? "Best route" : `Alternative ${index}`);
}

function alternatives() {
  const routes = state.answer.routes ?? [];
  // The best route has its button while the others are sought, so that the panel does not jump when they come.
  if (routes[0]?.legs.length !== 1 || routes[0].distance === null) return [];
  return routes.map((route, i) => {
    const onclick = () => changeLook({ route: i });
    return element("button", { id: `route-${i}`, ariaPressed: String(route === shownRoute()), title: via(routes, i), onclick },
      element("b", {}, cost(route.distance ?? 0)), element("small", {}, via(routes, i)));
  });
}

export function showResult() {
  const { plan, answer, look, preview, spots, graph, trouble, notice } = state;
  const route = plan.stops.length >= 2 || state.drag ? shownRoute() : undefined;
  fill(byID("result"), [plan, answer, answer.alone?.size, route, spots, graph?.vertices, trouble, notice], () => [
    ...(!route ? invitation() : route.distance === null ? failure(route) : total(route)),
    ...(route?.warnings ?? []).map((warning) => element("p", { className: "warning" }, warning)),
    notice && element("p", { id: "notice" }, notice),
  ]);
  fill(byID("alternatives"), [answer.routes, look.route, !preview], alternatives);
}
