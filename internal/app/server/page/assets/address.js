// Keeps the plan, the look and the view after the # of the address, as in
//
//   #id=Station&at=7.42,43.73&close="Mill","Bridge"&link="Mill","Park",4&tab=reach&view=7.42,43.73,0.0005
//
// It names ids and coordinates, which outlast the server. Each plan is an entry in the
// history, so Back undoes.

import { ALGORITHMS } from "./algorithms.js";
import { FIRST_LOOK, state } from "./state.js";

/** @typedef {[x: number, y: number, span: number]} View A centre, and the projected length of the shorter side. */

/** @type {View | undefined} */
let lastView;

const isText = (/** @type {unknown} */ value) => typeof value === "string";

/**
 * Returns the items of a list in JSON without its brackets, if each passes its check.
 * @param {string} text
 * @param {...(item: unknown) => boolean} checks
 */
function readList(text, ...checks) {
  try {
    const items = JSON.parse(`[${text}]`);
    return items.length === checks.length && checks.every((check, i) => check(items[i])) ? items : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the part of the state that the address holds. It skips what it cannot read. */
export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const lists = (/** @type {string} */ key, /** @type {((item: unknown) => boolean)[]} */ ...checks) =>
    fields.getAll(key).map((text) => readList(text, ...checks)).filter(Boolean);

  const stops = [...fields].flatMap(([key, text]) => {
    const point = key === "at" && readList(text, Number.isFinite, Number.isFinite);
    return key === "id" ? [text] : point ? [point] : [];
  });
  const plan = {
    stops,
    roundTrip: fields.has("roundTrip"),
    closures: lists("close", isText, isText),
    links: lists("link", isText, isText, Number.isFinite),
  };

  const look = { ...FIRST_LOOK };
  for (const [key, usual] of Object.entries(FIRST_LOOK)) {
    const text = fields.get(key);
    if (text === null) continue;
    const value = isText(usual) ? text : readList(text, (item) => typeof item === typeof usual)?.[0];
    Object.assign(look, { [key]: value ?? usual });
  }
  if (!ALGORITHMS.some(({ key }) => key === look.algorithm)) look.algorithm = FIRST_LOOK.algorithm;

  [lastView] = lists("view", Number.isFinite, Number.isFinite, (span) => Number(span) > 0);
  return { plan, look, wish: lastView ? { view: lastView } : { route: true } };
}

function address() {
  const { plan, look } = state;
  const list = (/** @type {unknown[]} */ items) => JSON.stringify(items).slice(1, -1);
  const fields = [
    ...plan.stops.map((stop) => (typeof stop === "string" ? ["id", stop] : ["at", list(stop)])),
    ...(plan.roundTrip ? [["roundTrip", "true"]] : []),
    ...plan.closures.map((closure) => ["close", list(closure)]),
    ...plan.links.map((link) => ["link", list(link)]),
    ...Object.entries(look).filter(([key, value]) => value !== Reflect.get(FIRST_LOOK, key)).map(([key, value]) => [key, String(value)]),
    ...(lastView ? [["view", list(lastView)]] : []),
  ];
  return `#${new URLSearchParams(fields).toString().replaceAll("%2C", ",")}`;
}

/** Adds the state to the history. */
export function pushAddress() {
  history.pushState(null, "", address());
}

/**
 * Brings the address up to date.
 * @param {View} [view]
 */
export function replaceAddress(view = lastView) {
  lastView = view;
  history.replaceState(null, "", address());
}
