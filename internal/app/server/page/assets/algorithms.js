// The ways to find a route that the page compares, and the words for how each did.

import { cost, count, elapsed } from "./format.js";
import { state } from "./state.js";

export const ALGORITHMS = [
  { key: "sssp", name: "Full SSSP" },
  { key: "et", name: "Early termination" },
  { key: "astar", name: "A*", guided: true },
  { key: "bids", name: "Bidirectional" },
  { key: "bidastar", name: "Bidirectional A*", guided: true },
  { key: "index", name: "Index" },
];

/** Returns those that the graph has what it takes for. */
export function usableAlgorithms() {
  const hasBounds = !!(state.graph?.dimensions || state.graph?.landmarks);
  return ALGORITHMS.filter(({ guided }) => hasBounds || !guided);
}

/**
 * Returns the kind of index that answered, if one did.
 * @param {import("./questions.js").Search} search
 */
export const indexOf = (search) => search.solver?.match(/hierarchy|labels/)?.[0];

/**
 * Words the distance that an algorithm found, and the time that it took.
 * @param {string} key
 */
export function outcomeOf(key) {
  const search = state.answer.searches?.get(key);
  if (!search) return state.answer.searches && state.tasks > 0 ? "…" : "";
  if (!search.route) return "Not available";
  const { distance, legs } = search.route;
  const isOverLimit = legs.some((leg) => leg.status === "over_max_cost");
  const found = distance !== null ? cost(distance) : isOverLimit ? "Over the limit" : "No route";
  return `${found} · ${elapsed(search.seconds ?? 0)}`;
}

/**
 * Words the work that an algorithm did.
 * @param {string} key
 */
export function workOf(key) {
  const search = state.answer.searches?.get(key);
  if (!search) return key === "index" && !state.graph?.index ? "Is built when first asked for" : "";
  if (search.error) return search.error;
  if (key !== "index") return `${count(search.reached ?? 0)} vertices reached`;
  const kind = indexOf(search);
  return kind ? `Read from the ${kind}` : "A search answered, since no index covers this question";
}
