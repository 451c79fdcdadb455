// Turns the mouse, fingers and keys on a pane into pans, zooms, clicks and drags.

/**
 * @typedef {object} Handlers Positions are pixels from the corner of the pane.
 * @property {(dx: number, dy: number) => void} pan
 * @property {(factor: number, at?: number[]) => void} zoom
 * @property {(click: Click) => void} click
 * @property {(target: Element, isTouch: boolean) => Grip | undefined} grip takes hold of a thing that can be dragged
 * @property {(by: number) => void} waiting counts the clicks that may yet become double
 */

/** @typedef {{at: number[], target: Element, shifted: boolean, isTouch: boolean}} Click */
/** @typedef {{move: (at: number[]) => void, drop: () => void}} Grip */

/** Pixels that a click may slip, and that the two of a double click may lie apart. */
const SLIP = 6, DOUBLE_SLIP = 24;
/** Milliseconds that a click waits for a second one. */
const DOUBLE_CLICK = 280;
/** Pixels that an arrow key moves the map. */
const KEY_STEP = 60;
/** How much a pixel, or a line, of the wheel zooms. */
const WHEEL_PIXEL = 0.0025, WHEEL_LINE = 0.06;

/** @type {Record<string, number[]>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(a: number[], b: number[]) => number} */
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * Returns a function that takes clicks, and makes a zoom of two in a row.
 * @param {HTMLElement} pane
 * @param {Handlers} handlers
 */
function clickSorter(pane, handlers) {
  /** @type {{click: Click, timer: number} | null} */
  let first = null;
  const settle = (/** @type {boolean} */ isSingle) => {
    if (!first) return;
    const { click, timer } = first;
    first = null;
    clearTimeout(timer);
    if (isSingle) handlers.click(click);
    handlers.waiting(-1);
  };
  // A click must count before whatever the user does next, such as picking another tool.
  pane.addEventListener("focusout", (event) => pane.contains(/** @type {Node} */ (event.relatedTarget)) || settle(true));
  return (/** @type {Click} */ click) => {
    const isDouble = first && gap(first.click.at, click.at) <= DOUBLE_SLIP;
    settle(!isDouble);
    if (isDouble) return handlers.zoom(click.shifted ? 1 / 2 : 2, click.at);
    first = { click, timer: setTimeout(() => settle(true), DOUBLE_CLICK) };
    handlers.waiting(1);
  };
}

/**
 * @param {HTMLElement} pane
 * @param {Handlers} handlers
 */
export function listen(pane, handlers) {
  /** @type {Map<number, {click: Click, last: number[], moved: boolean, grip?: Grip}>} */
  const pointers = new Map();
  const sortClick = clickSorter(pane, handlers);
  const positionOf = (/** @type {MouseEvent} */ event) => {
    const { left, top } = pane.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  pane.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const target = /** @type {Element} */ (event.target);
    const click = { at: positionOf(event), target, shifted: event.shiftKey, isTouch: event.pointerType === "touch" };
    const grip = pointers.size === 0 ? handlers.grip(target, click.isTouch) : undefined;
    pane.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { click, last: click.at, moved: false, grip });
    if (pointers.size > 1) pointers.forEach((pointer) => (pointer.moved = true));
  });

  pane.addEventListener("pointermove", (event) => {
    const pointer = pointers.get(event.pointerId);
    const at = pointer && positionOf(event);
    if (!pointer || !at || (!pointer.moved && gap(at, pointer.click.at) <= SLIP)) return;
    const { last, grip } = pointer;
    const other = [...pointers.values()].find((one) => one !== pointer);
    Object.assign(pointer, { last: at, moved: true });
    if (grip) grip.move(at);
    else if (other) handlers.zoom(Math.max(gap(at, other.last), 1) / Math.max(gap(last, other.last), 1), other.last);
    else handlers.pan(at[0] - last[0], at[1] - last[1]);
  });

  const release = (/** @type {PointerEvent} */ event) => {
    const pointer = pointers.get(event.pointerId);
    pointers.delete(event.pointerId);
    if (pointer?.moved) pointer.grip?.drop();
    else if (pointer && event.type === "pointerup") sortClick(pointer.click);
  };
  pane.addEventListener("pointerup", release);
  pane.addEventListener("pointercancel", release);

  pane.addEventListener("wheel", (event) => {
    event.preventDefault();
    handlers.zoom(Math.exp(-event.deltaY * (event.deltaMode ? WHEEL_LINE : WHEEL_PIXEL)), positionOf(event));
  }, { passive: false });

  pane.addEventListener("keydown", (event) => {
    if (event.target !== pane || event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    const step = event.shiftKey ? KEY_STEP / 10 : KEY_STEP;
    const centre = [pane.clientWidth / 2, pane.clientHeight / 2];
    if (arrow) handlers.pan(-step * arrow[0], -step * arrow[1]);
    else if (event.key === "+" || event.key === "=") handlers.zoom(2);
    else if (event.key === "-") handlers.zoom(1 / 2);
    else if (event.key === "Enter" || event.key === " ") handlers.click({ at: centre, target: pane, shifted: event.shiftKey, isTouch: false });
    else return;
    event.preventDefault();
  });
}
