// Dragging a stop. One request is in flight at a time, and the latest position wins.

import { changePlan } from "./actions.js";
import { findRoutes } from "./questions.js";
import { perform, post, ServerError } from "./server.js";
import { stopSolving } from "./solve.js";
import { state, update } from "./state.js";
import { placeAt } from "./tools.js";

/**
 * @typedef {object} Drag
 * @property {number} index of the stop
 * @property {boolean} isNew whether the stop is being pulled out of the route
 * @property {import("./map/pick.js").Aim} aim where it is held
 */

/** @type {AbortController | null} */
let following = null;

/** @param {Drag} drag */
async function stopsWith({ index, isNew, aim }) {
  const place = await placeAt(aim);
  return state.plan.stops.toSpliced(index, isNew ? 0 : 1, place);
}

/** @param {AbortSignal} signal */
async function follow(signal) {
  for (let asked; state.drag && state.drag !== asked; ) {
    asked = state.drag;
    try {
      const stops = await stopsWith(asked);
      if (stops.length < 2) continue;
      const [preview] = await findRoutes((path, body) => post(path, body, signal), { ...state.plan, stops });
      update({ preview });
    } catch (error) {
      // A point far from any road is refused. If the server is in trouble, the drop will say so.
      if (signal.aborted) return;
      if (!(error instanceof ServerError)) throw error;
    }
  }
  following = null;
}

/** @param {Drag} drag */
export function dragStop(drag) {
  stopSolving();
  update({ drag });
  if (following) return;
  following = new AbortController();
  follow(following.signal);
}

/** Leaves the stop where it is held. */
export function dropStop() {
  const { drag } = state;
  following?.abort();
  following = null;
  if (!drag) return;
  perform(async () => {
    try {
      changePlan({ stops: await stopsWith(drag) });
    } finally {
      update({ drag: null });
    }
  });
}
