// How each algorithm, and the index, did on the route.

import { changeLook } from "../actions.js";
import { ALGORITHMS, outcomeOf, usableAlgorithms, workOf } from "../algorithms.js";
import { byID, element, fill } from "../dom.js";
import { state, update } from "../state.js";

/** @param {(typeof ALGORITHMS)[number]} algorithm */
function row(algorithm) {
  const { key, name } = algorithm;
  const { answer, look } = state;
  const isUsable = usableAlgorithms().includes(algorithm);
  const most = Math.max(1, ...[...(answer.searches?.values() ?? [])].map((search) => search.reached ?? 0));
  const bar = element("i");
  bar.style.width = `${(100 * (answer.searches?.get(key)?.reached ?? 0)) / most}%`;
  const onclick = () => changeLook({ algorithm: key, sideBySide: false });
  return element("button", { id: `algorithm-${key}`, disabled: !isUsable, ariaPressed: String(key === look.algorithm && !look.sideBySide), onclick },
    element("b", {}, name),
    element("span", { className: "outcome" }, isUsable && outcomeOf(key)),
    element("small", {}, isUsable ? workOf(key) : "Needs coordinates or landmarks"),
    bar);
}

function toggleSideBySide() {
  changeLook({ sideBySide: !state.look.sideBySide });
  update({ wish: { route: true } });
  requestAnimationFrame(() => byID("side-by-side")?.scrollIntoView({ block: "nearest" })); // On a phone, the panel has shrunk.
}

/** @param {HTMLElement} container */
export function showComparison(container) {
  const { answer, look, drawing, tasks } = state;
  fill(container, ["compare", answer.searches, answer.searches?.size, look, tasks > 0], () => [
    element("div", { className: "lead" },
      element("p", { className: "aside" }, "All find the same distance, with more or less work."),
      drawing && element("button", { id: "side-by-side", ariaPressed: String(look.sideBySide), onclick: toggleSideBySide }, "Side by side")),
    element("div", { id: "algorithms" }, ...ALGORITHMS.map(row)),
  ]);
}
