// The list of stops, each with how far it was moved to reach the graph.

import { changePlan, clearAll, putInBestOrder, removeStop, swapStops, typeStop } from "../actions.js";
import { byID, element, field, fill, icon, iconButton } from "../dom.js";
import { ground } from "../format.js";
import { streetAt } from "../map/pick.js";
import { spotOf, state } from "../state.js";

/** @typedef {import("../state.js").Place} Place */

/**
 * Returns the class that colours a stop.
 * @param {number} index
 * @param {number} stops how many there are
 */
export const roleOf = (index, stops) => (index === 0 ? "from" : index === stops - 1 ? "to" : "via");

/** @param {Place} stop */
export function nameOf(stop) {
  const { drawing } = state;
  if (typeof stop === "string") return stop;
  const spot = spotOf(stop);
  if (!drawing || !spot?.at) return stop.join(", ");
  return drawing.isMap ? streetAt(drawing, drawing.frame.toGrid(spot.at)) || "Unnamed road" : spot.id ?? "";
}

/** @param {Place} stop */
function remarkOn(stop) {
  const { drawing } = state;
  const { error, snap, moved, at } = spotOf(stop) ?? {};
  if (error) return element("small", { className: "worse" }, error);
  const street = typeof stop === "string" && drawing?.isMap && at && streetAt(drawing, drawing.frame.toGrid(at));
  if (street) return element("small", {}, street);
  if (snap === undefined || parseFloat(ground(snap)) === 0) return null;
  if (!moved) return element("small", {}, `Moved ${ground(snap)} to the nearest ${drawing?.isMap ? "road" : "part of the graph"}`);
  const why = state.plan.closures.length > 0 ? "closed or cut off" : "cut off from the other stops";
  return element("small", { className: "warning" }, `Moved ${ground(snap)}, since what is nearer is ${why}`);
}

/**
 * @param {Place} stop
 * @param {number} index
 * @param {Place[]} stops
 */
function stopRow(stop, index, stops) {
  const name = nameOf(stop);
  const called = `stop ${index + 1}, ${name}`;
  const move = (/** @type {"up" | "down"} */ way, /** @type {number} */ other) => {
    const onclick = () => {
      byID(`${way}-${other}`).focus(); // The focus goes with the stop.
      swapStops(index, other);
    };
    return iconButton(way, `Move ${called}, ${way}`, { id: `${way}-${index}`, disabled: !(other in stops), onclick });
  };
  return element("li", { className: "stop" },
    element("span", { className: `badge ${roleOf(index, stops.length)}` }, String(index + 1)),
    field({ id: `stop-${index}`, ariaLabel: `Stop ${index + 1}`, defaultValue: name }, (text) => typeStop(index, text)),
    move("up", index - 1),
    move("down", index + 1),
    iconButton("cross", `Remove ${called}`, { id: `remove-${index}`, onclick: () => removeStop(index) }),
    remarkOn(stop));
}

function newRow() {
  const { plan, drawing } = state;
  const label = ["Start", "Destination"][plan.stops.length] ?? "Add a stop";
  const forms = !drawing ? "an id" : drawing.isMap ? "street, id or lon, lat" : drawing.frame.mercator ? "id, or lon, lat" : "id, or x, y";
  return element("li", { className: "new" },
    element("span", { className: "badge" }, icon("plus")),
    field({ id: "new-stop", ariaLabel: label, placeholder: `${label}: ${forms}`, enterKeyHint: "go" }, (text) => typeStop(Infinity, text)));
}

function orderingButtons() {
  const { stops, roundTrip, closures, links } = state.plan;
  const movable = stops.length - (roundTrip ? 1 : 2); // The first stop stays, and so does the end of an open trip.
  const title = roundTrip ? "The first stop stays first" : "The first and the last stop stay";
  return [
    stops.length >= 3 && element("button", { id: "best-order", disabled: movable < 2, title, onclick: putInBestOrder }, "Best order"),
    stops.length >= 2 && element("button", { id: "reverse", onclick: () => changePlan({ stops: stops.toReversed() }) }, "Reverse"),
    stops.length >= 2 && element("button", { id: "round-trip", ariaPressed: String(roundTrip), onclick: () => changePlan({ roundTrip: !roundTrip }) }, "Round trip"),
    stops.length + closures.length + links.length > 0 && element("button", { id: "clear", onclick: clearAll }, "Clear"),
  ];
}

export function showStops() {
  const { plan, spots, drawing } = state;
  fill(byID("stops"), [plan, spots, drawing], () => [...plan.stops.map(stopRow), newRow()]);
  fill(byID("ordering"), [plan], orderingButtons);
}
