// Gives the gestures on a pane their meaning.

import { changeLook, pickTool, removeChange, removeStop } from "../actions.js";
import { dragStop, dropStop } from "../drag.js";
import { state } from "../state.js";
import { addLinkEnd, addStop, toggleClosure } from "../tools.js";
import { ARROWS, listen } from "./gestures.js";

/** Pixels by which the mouse, and a finger, may miss. */
const MOUSE_REACH = 10, TOUCH_REACH = 18;
/** Pixels that an arrow key moves a stop. */
const NUDGE = 16;

/**
 * Returns the marker or the line that an element belongs to.
 * @param {EventTarget | null} target
 */
function thingAt(target) {
  const found = /** @type {Element} */ (target).closest("[data-kind]");
  return { kind: found?.getAttribute("data-kind"), index: Number(found?.getAttribute("data-index")) };
}

/**
 * @param {HTMLElement} pane
 * @param {() => import("./camera.js").Camera} camera
 * @param {Pick<import("./gestures.js").Handlers, "pan" | "zoom" | "waiting">} moves
 */
export function takeInput(pane, camera, moves) {
  const aimAt = (/** @type {number[]} */ pixels, isTouch = false) =>
    ({ at: camera().toGrid(pixels), reach: (isTouch ? TOUCH_REACH : MOUSE_REACH) / camera().scale });

  /** @param {import("./gestures.js").Click} click */
  function click({ at, target, shifted, isTouch }) {
    const { kind, index } = thingAt(target);
    const aim = aimAt(at, isTouch);
    const tool = shifted ? "close" : state.tool;
    if (kind === "closure") removeChange(state.plan.closures[index]);
    else if (tool === "close") toggleClosure(aim);
    else if (tool === "link") addLinkEnd(aim);
    else if (kind === "alternative") changeLook({ route: index });
    else if (kind === "route") addStop(aim, index + 1);
    else if (kind !== "stop") addStop(aim);
  }

  /** @type {import("./gestures.js").Handlers["grip"]} */
  function grip(target, isTouch) {
    const { kind, index } = thingAt(target);
    // A finger that pans would often land on the route by chance.
    const isNew = kind === "route" && state.tool === "stop" && !isTouch;
    if (kind !== "stop" && !isNew) return undefined;
    return { move: (at) => dragStop({ index: isNew ? index + 1 : index, isNew, aim: aimAt(at, isTouch) }), drop: dropStop };
  }

  listen(pane, { ...moves, click, grip });

  let isHeldByKeys = false;
  pane.addEventListener("keydown", (event) => {
    const { kind, index } = thingAt(event.target);
    const arrow = ARROWS[event.key];
    const isDelete = event.key === "Delete" || event.key === "Backspace";
    if (event.key === "Escape") {
      pickTool("stop");
    } else if (kind === "stop" && arrow) {
      const marker = /** @type {Element} */ (event.target).getBoundingClientRect();
      const corner = pane.getBoundingClientRect();
      const x = marker.left + marker.width / 2 - corner.left, y = marker.top + marker.height / 2 - corner.top;
      isHeldByKeys = true;
      dragStop({ index, isNew: false, aim: aimAt([x + NUDGE * arrow[0], y + NUDGE * arrow[1]]) });
    } else if (kind === "stop" && event.key === "Enter") {
      isHeldByKeys = false;
      dropStop();
    } else if (kind === "stop" && isDelete && !state.drag) {
      removeStop(index);
      pane.focus();
    } else if (kind === "closure" && (isDelete || event.key === "Enter" || event.key === " ")) {
      removeChange(state.plan.closures[index]);
      pane.focus();
    } else {
      return;
    }
    event.preventDefault();
  });
  // A stop that the keys hold is dropped when it loses the focus. Were it dropped after each key, it would snap back.
  pane.addEventListener("focusout", () => {
    if (isHeldByKeys) dropStop();
    isHeldByKeys = false;
  });
}
