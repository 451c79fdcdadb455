// The questions that the page asks the server, and the forms of their answers.

import { edgesBetween } from "./map/pick.js";
import { post, ServerError } from "./server.js";
import { keyOf, state } from "./state.js";

/** @typedef {import("./state.js").Place} Place */
/** @typedef {import("./state.js").Plan} Plan */
/** @typedef {import("./state.js").Point} Point */
/** @typedef {(path: string, body: object) => Promise<any[]>} Ask Posts a request, and returns the lines of its answer. */

/**
 * @typedef {object} Leg An answer of the JSON API.
 * @property {string} source
 * @property {string} target
 * @property {string} status
 * @property {number | null} distance
 * @property {number} [length]
 * @property {number} [source_snap]
 * @property {number} [target_snap]
 * @property {string[]} [path]
 * @property {{coordinates: Point[]}} [geometry]
 * @property {{instruction: string, street: string, maneuver: string, side?: string, length: number, location?: Point}[]} [steps]
 */

/** @typedef {{legs: Leg[], distance: number | null, length?: number, warnings?: string[]}} Route */
/** @typedef {{id?: string, at?: Point, snap?: number, error?: string, moved?: boolean}} Spot Where a place lies on the graph. */
/** @typedef {{limit: number, rings: Point[][]}} Band */
/** @typedef {{route?: Route, runs?: Int32Array, reached?: number, seconds?: number, solver?: string, error?: string}} Search */

/** @type {(answer: Leg & Partial<Route>) => Route} */
const routeOf = (answer) => ({ ...answer, legs: answer.legs ?? [answer] });

/** @param {Plan} plan */
function changesOf({ closures, links }) {
  const directed = state.graph?.directed;
  const both = (/** @type {string} */ source, /** @type {string} */ target) => [{ source, target }, { source: target, target: source }];
  // The server refuses to close a direction that does not exist.
  const close = closures.flatMap(([source, target]) => {
    const edges = state.closed.get(keyOf([source, target])) ?? [];
    const [there, back] = both(source, target);
    if (!directed || edges.length === 0) return [there];
    return [...(edges.some((edge) => edge.forward) ? [there] : []), ...(edges.some((edge) => edge.backward) ? [back] : [])];
  });
  const add = links.flatMap(([source, target, weight]) => both(source, target).slice(0, directed ? 2 : 1).map((edge) => ({ ...edge, weight })));
  return { close, add };
}

/** @param {Plan} plan */
function routeRequest(plan) {
  const { stops } = plan;
  return { source: stops[0], via: stops.slice(1, -1), target: stops.at(-1), round_trip: plan.roundTrip, ...changesOf(plan) };
}

/**
 * Returns the best route, and then any alternatives.
 * @param {Ask} ask
 * @param {Plan} plan
 * @param {{steps?: boolean, paths?: boolean, alternatives?: number}} [detail]
 * @returns {Promise<Route[]>}
 */
export async function findRoutes(ask, plan, detail) {
  const [best] = await ask("v1/route", { ...routeRequest(plan), geometry: !!state.drawing, ...detail });
  return [best, ...(best.alternatives ?? [])].map(routeOf);
}

/**
 * @param {Plan} plan
 * @returns {Promise<{order?: number[], distance: number | null, exact: boolean, cut_off?: number[]}>}
 */
export async function findOrder(plan) {
  const [answer] = await post("v1/route", { ...routeRequest(plan), optimize: true });
  return answer;
}

/**
 * Finds where places lie, each as the route from it to itself.
 * @param {Ask} ask
 * @param {Place[]} places
 * @returns {Promise<Spot[]>}
 */
export async function locate(ask, places) {
  if (places.length === 0) return [];
  const pairs = places.map((place) => ({ source: place, target: place }));
  const lines = await ask("v1/batch", { pairs, geometry: !!state.drawing });
  return lines.map((line) => ({ id: line.source, at: line.geometry?.coordinates[0], snap: line.source_snap, error: line.error }));
}

/**
 * Finds the drawn edges that each closure covers, by its keyOf.
 * @param {Ask} ask
 * @param {import("./state.js").Closure[]} closures
 */
export async function findClosed(ask, closures) {
  const { drawing } = state;
  if (!drawing || closures.length === 0) return new Map();
  const [{ indexes }] = await ask("page/vertices", { ids: closures.flat() });
  return new Map(closures.map((closure, i) => [keyOf(closure), edgesBetween(drawing, indexes[2 * i], indexes[2 * i + 1])]));
}

/**
 * @param {number[]} indexes of vertices in the drawing
 * @returns {Promise<string[]>}
 */
export async function findIDs(indexes) {
  const known = state.drawing?.ids;
  if (known) return indexes.map((index) => known[index]);
  const [{ ids }] = await post("page/vertices", { indexes });
  return ids;
}

/**
 * @param {Ask} ask
 * @param {Plan} plan
 * @param {{sources: Place[], at: number[], reverse: boolean}} question
 * @returns {Promise<Band[]>}
 */
export async function findBands(ask, plan, question) {
  /** @type {{features: {properties: {limit: number}, geometry: {coordinates: Point[][][] | null}}[]}[]} */
  const [{ features }] = await ask("v1/isochrone", { ...question, ...changesOf(plan) });
  return features.map(({ properties, geometry }) => ({ limit: properties.limit, rings: (geometry.coordinates ?? []).flat() }));
}

/**
 * Has one algorithm, or the index, find the route. A refusal is part of the answer.
 * @param {Ask} ask
 * @param {Plan} plan
 * @param {string} algorithm
 * @returns {Promise<Search>}
 */
export async function explore(ask, plan, algorithm) {
  const stops = plan.roundTrip ? [...plan.stops, plan.stops[0]] : plan.stops;
  const solver = algorithm === "index" ? { index: "always" } : { algorithm };
  try {
    const [found] = await ask("page/explore", { stops, ...solver, ...changesOf(plan) });
    /** @type {Leg[]} */
    const legs = found.legs;
    const distance = legs.some((leg) => leg.distance === null) ? null : legs.reduce((sum, leg) => sum + (leg.distance ?? 0), 0);
    return { ...found, route: { legs, distance }, runs: Int32Array.from(found.runs ?? []) };
  } catch (error) {
    if (error instanceof ServerError && !error.passes) return { error: error.detail };
    throw error;
  }
}
