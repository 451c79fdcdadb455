// What the area that can be reached is measured from, and up to.

import { state } from "./state.js";

export const BANDS = 3;
/** Unless the user says otherwise, the area reaches across about this share of the graph. */
const SHARE = 1 / 5;
/** Limits that divide into round bands, in minutes or else in any power of ten. */
const ROUND_MINUTES = [1.5, 3, 6, 15, 30, 60], ROUND_DIGITS = [1.5, 3, 6, 9];

/** Returns the index of the stop. */
export const reachStop = () => (state.look.reachFrom in state.plan.stops ? state.look.reachFrom : 0);

function suitableLimit() {
  const { drawing, graph } = state;
  if (!drawing) return 1;
  const { left, top, right, bottom } = drawing.box;
  const aim = SHARE * drawing.weightBetween([left, top], [right, bottom]) || 1;
  const power = 10 ** Math.floor(Math.log10(aim));
  const limits = graph?.weight_unit === "s" ? ROUND_MINUTES.map((minutes) => 60 * minutes) : ROUND_DIGITS.map((digit) => digit * power);
  return limits.reduce((best, limit) => (Math.abs(limit - aim) < Math.abs(best - aim) ? limit : best));
}

/** Returns the limit of each band, the smallest first. */
export function reachLimits() {
  const limit = state.look.reachWithin > 0 ? state.look.reachWithin : suitableLimit();
  return Array.from({ length: BANDS }, (_, band) => Number(((limit * (band + 1)) / BANDS).toPrecision(12)));
}
