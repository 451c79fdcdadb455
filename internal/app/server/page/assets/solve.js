// Answers the plan: first the route, and then, one request at a time, what else is shown.

import { usableAlgorithms } from "./algorithms.js";
import { edition, syncGraph } from "./graph.js";
import { explore, findBands, findClosed, findRoutes, locate } from "./questions.js";
import { reachLimits, reachStop } from "./reach.js";
import { perform, post } from "./server.js";
import { keyOf, spotOf, state, update } from "./state.js";

/** @typedef {import("./questions.js").Ask} Ask */
/** @typedef {import("./state.js").Plan} Plan */

const ALTERNATIVES = 2;

let solving = new AbortController();
/** The answers about one plan on one graph, so that a change of tab asks nothing twice. */
let memory = { subject: "", answers: new Map() };

/** Gives up on the plan that is being answered. */
export function stopSolving() {
  solving.abort();
}

/** Answers the current plan, in place of any earlier one. */
export function solve() {
  return perform(async () => {
    stopSolving();
    solving = new AbortController();
    const { signal } = solving;
    const { plan } = state;
    try {
      await syncGraph(signal);
      await answer(rememberingAsk(plan, signal), plan);
    } catch (error) {
      // The route of an earlier plan must not pass for this one's.
      if (!signal.aborted && state.answer.plan !== plan) update({ answer: {}, preview: null });
      throw error;
    }
  });
}

/**
 * @param {Plan} plan
 * @param {AbortSignal} signal
 * @returns {Ask}
 */
function rememberingAsk(plan, signal) {
  const subject = edition() + JSON.stringify(plan);
  if (subject !== memory.subject) memory = { subject, answers: new Map() };
  const { answers } = memory;
  return async (path, body) => {
    const key = path + JSON.stringify(body);
    if (!answers.has(key)) answers.set(key, await post(path, body, signal));
    signal.throwIfAborted();
    return answers.get(key);
  };
}

/** @param {import("./state.js").Answer} part */
function learn(part) {
  update({ answer: { ...state.answer, ...part } });
}

/**
 * @param {Ask} ask
 * @param {Plan} plan
 */
async function answer(ask, plan) {
  if (state.answer.plan !== plan) await answerRoute(ask, plan);
  const [route] = state.answer.routes ?? [];
  const { tab } = state.look;
  if (route) await answerChanges(ask, plan, route);
  if (tab === "reach") await answerReach(ask, plan);
  if (route && tab === "compare") await answerComparison(ask, plan);
  if (route?.legs.length === 1 && route.distance !== null) {
    learn({ routes: await findRoutes(ask, plan, { ...detail(), alternatives: ALTERNATIVES }) });
  }
}

const detail = () => ({ steps: state.graph?.dimensions === 2, paths: !state.drawing?.isMap });

/**
 * @param {Ask} ask
 * @param {Plan} plan
 */
async function answerRoute(ask, plan) {
  const places = [...plan.stops, ...plan.links.flatMap(([source, target]) => [source, target])];
  const [found, closed] = await Promise.all([locate(ask, places), findClosed(ask, plan.closures)]);
  const spots = new Map(places.map((place, i) => [keyOf(place), found[i]]));
  update({ closed, spots: new Map([...spots, ...[...state.spots].filter(([key]) => spots.has(key))]) });

  const canRoute = plan.stops.length >= 2 && !found.slice(0, plan.stops.length).some((spot) => spot.error);
  const routes = canRoute ? await findRoutes(ask, plan, detail()) : [];
  for (const [i, stop] of canRoute ? plan.stops.entries() : []) {
    if (typeof stop !== "string") spots.set(keyOf(stop), await spotOnRoute(ask, routes[0], i, found[i]));
  }
  update({ answer: { plan, routes }, preview: null, spots });
}

/**
 * Returns where a route has put a point. That may be farther than its nearest spot,
 * which can be closed, or on an island.
 * @param {Ask} ask
 * @param {import("./questions.js").Route} route
 * @param {number} stop
 * @param {import("./questions.js").Spot} nearest
 */
async function spotOnRoute(ask, { legs }, stop, nearest) {
  const leaving = legs[stop], arriving = legs[stop - 1];
  const snap = (leaving ? leaving.source_snap : arriving.target_snap) ?? 0;
  if (snap <= (nearest.snap ?? 0)) return nearest;
  const id = leaving ? leaving.source : arriving.target;
  const at = leaving?.geometry?.coordinates[0] ?? arriving?.geometry?.coordinates.at(-1) ?? (await locate(ask, [id]))[0].at;
  return { id, at, snap, moved: true };
}

/**
 * Finds the route without the changes, and with each of them alone.
 * @param {Ask} ask
 * @param {Plan} plan
 * @param {import("./questions.js").Route} route with them all
 */
async function answerChanges(ask, plan, route) {
  const none = { ...plan, closures: [], links: [] };
  const singles = new Map();
  for (const closure of plan.closures) singles.set(closure, { ...none, closures: [closure] });
  for (const link of plan.links) singles.set(link, { ...none, links: [link] });
  if (singles.size === 0) return;

  const [unchanged] = await findRoutes(ask, none);
  const alone = state.answer.alone ?? new Map();
  learn({ unchanged, alone });
  for (const [change, single] of singles) {
    alone.set(change, singles.size === 1 ? route : (await findRoutes(ask, single))[0]);
    update();
  }
}

/**
 * @param {Ask} ask
 * @param {Plan} plan
 */
async function answerReach(ask, plan) {
  const source = plan.stops[reachStop()];
  if (source === undefined || spotOf(source)?.error || state.graph?.dimensions !== 2) return;
  learn({ bands: await findBands(ask, plan, { sources: [source], at: reachLimits(), reverse: state.look.reachReverse }) });
}

/**
 * Runs the algorithms one after another, so that their times are fair.
 * @param {Ask} ask
 * @param {Plan} plan
 */
async function answerComparison(ask, plan) {
  const searches = state.answer.searches ?? new Map();
  learn({ searches });
  for (const key of new Set([state.look.algorithm, ...usableAlgorithms().map((algorithm) => algorithm.key)])) {
    if (!searches.has(key)) searches.set(key, await explore(ask, plan, key));
    update();
  }
}
