// All that the page knows, in one object that is drawn again after each update.

/** @typedef {number[]} Point Coordinates of the graph; longitude comes first. */
/** @typedef {string | Point} Place A vertex id or a point, as in the JSON API. */
/** @typedef {[source: string, target: string]} Closure */
/** @typedef {[source: string, target: string, weight: number]} Link */

/**
 * @typedef {object} Plan What the user asks.
 * @property {Place[]} stops
 * @property {boolean} roundTrip
 * @property {Closure[]} closures
 * @property {Link[]} links
 */

/**
 * @typedef {object} Look How the user looks at the answer.
 * @property {string} tab directions, reach or compare
 * @property {number} route which of the alternatives is picked; 0 is the best
 * @property {string} algorithm
 * @property {boolean} sideBySide
 * @property {number} reachFrom the index of a stop
 * @property {number} reachWithin a cost, or 0 for one that suits the graph
 * @property {boolean} reachReverse
 */

/**
 * @typedef {object} Answer What the server has said of a plan so far.
 * @property {Plan} [plan]
 * @property {import("./questions.js").Route[]} [routes] the best, and then its alternatives
 * @property {import("./questions.js").Route} [unchanged] the route without the changes
 * @property {Map<Closure | Link, import("./questions.js").Route>} [alone] the route with just one change
 * @property {import("./questions.js").Band[]} [bands] the area that can be reached
 * @property {Map<string, import("./questions.js").Search>} [searches] by algorithm
 */

/**
 * @typedef {object} Wish Where the map should go next: to a view, or else to hold some points.
 * @property {import("./address.js").View} [view]
 * @property {Point[]} [points]
 * @property {boolean} [route] to hold the route, once there is one
 */

/** @type {Plan} */
export const EMPTY_PLAN = { stops: [], roundTrip: false, closures: [], links: [] };

/** @type {Look} */
export const FIRST_LOOK = {
  tab: "directions", route: 0, algorithm: "bids", sideBySide: false, reachFrom: 0, reachWithin: 0, reachReverse: false,
};

export const state = {
  plan: EMPTY_PLAN,
  look: FIRST_LOOK,
  /** @type {Answer} */
  answer: {},
  /** @type {Map<string, import("./questions.js").Spot>} Where each place lies, by its keyOf. */
  spots: new Map(),
  /** @type {Map<string, import("./map/pick.js").Edge[]>} What each closure covers, by its keyOf. */
  closed: new Map(),

  /** @type {import("./graph.js").Graph | null} */
  graph: null,
  /** @type {import("./map/drawing.js").Drawing | null} */
  drawing: null,

  /** What a click on the map does: stop, close or link. */
  tool: "stop",
  /** @type {{id: string, at: Point} | null} The first end of a link that is being drawn. */
  linkStart: null,
  /** @type {import("./drag.js").Drag | null} */
  drag: null,
  /** @type {import("./questions.js").Route | null} The route during a drag, and until the full answer comes. */
  preview: null,
  /** @type {Wish | null} */
  wish: null,

  /** How many tasks wait for the server. */
  tasks: 0,
  slow: false,
  /** @type {{message: string, retry?: () => void} | null} */
  trouble: null,
  /** A remark on the last action. */
  notice: "",
};

/** @param {Place | Closure} thing */
export const keyOf = (thing) => JSON.stringify(thing);

/** @param {Place} place */
export const spotOf = (place) => state.spots.get(keyOf(place));

/** Returns the route that is shown. */
export const shownRoute = () => state.preview ?? state.answer.routes?.[state.look.route] ?? state.answer.routes?.[0];

let show = () => {};
let isStale = false;

/** @param {() => void} watcher is called once after any number of updates in a row. */
export function watch(watcher) {
  show = watcher;
}

/** @param {Partial<typeof state>} [change] */
export function update(change) {
  Object.assign(state, change);
  if (isStale) return;
  isStale = true;
  queueMicrotask(() => {
    isStale = false;
    show();
  });
}
