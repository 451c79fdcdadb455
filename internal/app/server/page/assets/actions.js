// What the user can do to the plan and the look.

import { pushAddress, replaceAddress } from "./address.js";
import { difference } from "./format.js";
import { findStreet } from "./map/pick.js";
import { findOrder, locate } from "./questions.js";
import { perform, post } from "./server.js";
import { solve } from "./solve.js";
import { EMPTY_PLAN, state, update } from "./state.js";

/** @typedef {import("./state.js").Place} Place */

/** @param {Partial<import("./state.js").Plan>} change */
export function changePlan(change) {
  update({ plan: { ...state.plan, ...change }, look: { ...state.look, route: 0 }, notice: "" });
  pushAddress();
  return solve();
}

/** @param {Partial<import("./state.js").Look>} change */
export function changeLook(change) {
  update({ look: { ...state.look, ...change } });
  replaceAddress();
  return solve();
}

/** @param {string} tool */
export function pickTool(tool) {
  update({ tool, linkStart: null, notice: "" });
}

export function clearAll() {
  pickTool("stop");
  changePlan(EMPTY_PLAN);
}

/**
 * Changes the stops to ones that may lie out of sight, and brings them into view.
 * @param {Place[]} stops
 */
function goTo(stops) {
  changePlan({ stops });
  update({ wish: { route: true } });
}

export function tryExample() {
  goTo(state.graph?.sample_ids ?? []);
}

/** @param {number} index */
export function removeStop(index) {
  changePlan({ stops: state.plan.stops.toSpliced(index, 1) });
}

/**
 * @param {number} index
 * @param {number} other
 */
export function swapStops(index, other) {
  const { stops } = state.plan;
  changePlan({ stops: stops.with(index, stops[other]).with(other, stops[index]) });
}

/** @param {import("./state.js").Closure | import("./state.js").Link} change */
export function removeChange(change) {
  const { closures, links } = state.plan;
  changePlan({ closures: closures.filter((other) => other !== change), links: links.filter((other) => other !== change) });
}

/**
 * Reads text as an id, as it stands or trimmed; or else as a point, or a street.
 * @param {string} text
 * @returns {Promise<Place>}
 */
async function readPlace(text) {
  const trimmed = text.trim();
  const ids = [text, trimmed];
  const known = (await locate(post, ids)).findIndex((spot) => !spot.error);
  const { drawing } = state;
  if (known >= 0) return ids[known];
  if (!drawing) return trimmed;
  const numbers = trimmed.replace(/^@/, "").split(/\s*,\s*|\s+/).map((part) => (part ? Number(part) : NaN));
  if (numbers.length === 2 && numbers.every(Number.isFinite)) return numbers;
  return findStreet(drawing, trimmed) ?? trimmed;
}

/** Stops are read in the order in which they were typed. */
let typing = Promise.resolve();

/**
 * Sets a stop to what was typed. Past the last one, it adds a stop.
 * @param {number} index
 * @param {string} text
 */
export function typeStop(index, text) {
  if (text.trim() === "") return index in state.plan.stops ? removeStop(index) : undefined;
  const isNew = !(index in state.plan.stops);
  const earlier = typing;
  typing = perform(async () => {
    await earlier;
    const place = await readPlace(text);
    goTo(isNew ? [...state.plan.stops, place] : state.plan.stops.toSpliced(index, 1, place));
  });
}

export function putInBestOrder() {
  const { plan, answer } = state;
  perform(async () => {
    const best = await findOrder(plan);
    if (state.plan !== plan) return;
    if (best.distance === null || !best.order) {
      const named = best.cut_off?.map((stop) => `stop ${stop + 1}`).join(", ");
      update({ notice: `No order has a route through all the stops.${named ? ` Cut off: ${named}.` : ""}` });
      return;
    }
    const { text, tone } = difference(best.distance, answer.routes?.[0]?.distance ?? null);
    const found = best.exact ? "the best order" : "the best order that was found";
    if (tone === "better") changePlan({ stops: best.order.map((stop) => plan.stops[stop]) });
    update({ notice: tone === "better" ? `The stops are now in ${found}: ${text.toLowerCase()}.` : `The stops are already in ${found}.` });
  });
}
