// Numbers in words.

import { state } from "./state.js";

/** Two sums of the same weights, in another order, differ by less than this share. */
const ROUNDING = 1e-9;

/** @param {number} n */
export const count = (n) => n.toLocaleString("en");

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 1) return `${Number(seconds.toPrecision(1))} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  const parts = minutes >= 60 ? [[Math.floor(minutes / 60), "h"], [minutes % 60, "min"]] : [[minutes, "min"], [whole % 60, "s"]];
  return parts.filter(([number]) => number).flat().join(" ");
}

/**
 * @param {number} value
 * @param {string} [unit] s, m or none
 * @param {number} [digits] for a fraction without a unit
 */
export function amount(value, unit, digits = 7) {
  if (unit === "s") return duration(value);
  if (unit === "m") return value < 999.5 ? `${Math.round(value)} m` : `${(value / 1000).toFixed(value < 10000 ? 2 : 1)} km`;
  return Number.isInteger(value) ? count(value) : value.toLocaleString("en", { maximumSignificantDigits: digits });
}

/** @param {number} weight */
export const cost = (weight) => amount(weight, state.graph?.weight_unit);

/** @param {number} length along the ground: metres on the Earth, or else the unit of the coordinates */
export const ground = (length) => amount(length, state.drawing?.frame.mercator ? "m" : "", 3);

/** @param {number} seconds that a computation took */
export function elapsed(seconds) {
  const [scale, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
  return `${Number((seconds * scale).toPrecision(2))} ${unit}`;
}

/**
 * Words how one distance compares with another. Null is no route.
 * @param {number | null} distance
 * @param {number | null} other
 * @returns {{text: string, tone: "worse" | "better" | "same"}}
 */
export function difference(distance, other) {
  if (distance === null) return other === null ? { text: "No change", tone: "same" } : { text: "No route", tone: "worse" };
  if (other === null) return { text: "Makes a route", tone: "better" };
  const gap = distance - other;
  if (Math.abs(gap) <= ROUNDING * other) return { text: "No change", tone: "same" };
  return gap > 0 ? { text: `+${cost(gap)}`, tone: "worse" } : { text: `−${cost(-gap)}`, tone: "better" };
}
