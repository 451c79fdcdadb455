// The controls for the area that can be reached.

import { changeLook } from "../actions.js";
import { element, field, fill } from "../dom.js";
import { reachLimits, reachStop } from "../reach.js";
import { state } from "../state.js";
import { nameOf } from "./stops.js";

/**
 * @param {Partial<HTMLSelectElement>} properties
 * @param {string[]} names
 * @param {number} picked
 * @param {(index: number) => void} pick
 */
function menu(properties, names, picked, pick) {
  const select = element("select", properties, ...names.map((name, i) => element("option", { selected: i === picked }, name)));
  select.onchange = () => pick(select.selectedIndex);
  return select;
}

function controls() {
  const { plan, look, graph } = state;
  const [unit, size] = graph?.weight_unit === "s" ? ["min", 60] : [graph?.weight_unit, 1];
  const limit = Number((Math.max(...reachLimits()) / size).toPrecision(6));
  const setLimit = (/** @type {string} */ text) => Number(text) > 0 && changeLook({ reachWithin: Number(text) * size });
  const stops = plan.stops.map((stop, i) => `${i + 1}. ${nameOf(stop)}`);
  return element("div", { className: "controls" },
    menu({ id: "reach-way", ariaLabel: "Direction of travel" }, ["From", "To"], Number(look.reachReverse), (i) => changeLook({ reachReverse: i === 1 })),
    menu({ id: "reach-stop", ariaLabel: "Stop" }, stops, reachStop(), (i) => changeLook({ reachFrom: i })),
    element("label", { htmlFor: "reach-limit" }, "Within"),
    element("div", {}, field({ id: "reach-limit", type: "number", min: "0", step: "any", defaultValue: String(limit) }, setLimit), unit));
}

/** @param {HTMLElement} container */
export function showReach(container) {
  const { plan, look, spots } = state;
  fill(container, ["reach", plan, look, spots], () =>
    plan.stops.length === 0
      ? [element("p", { className: "aside" }, "Add a stop to see the area that can be reached from it.")]
      : [controls(), element("p", { className: "aside" }, "The area obeys the closures and links.")]);
}
