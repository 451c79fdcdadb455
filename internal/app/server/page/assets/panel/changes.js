// The closures and links, each with what it alone does to the route.

import { changePlan, removeChange } from "../actions.js";
import { byID, element, field, fill, icon, iconButton } from "../dom.js";
import { difference } from "../format.js";
import { streetAt } from "../map/pick.js";
import { keyOf, spotOf, state } from "../state.js";

/** @typedef {import("../state.js").Closure} Closure */
/** @typedef {import("../state.js").Link} Link */

/** @param {Closure} closure */
export const closureName = (closure) => state.closed.get(keyOf(closure))?.[0]?.street || closure.join(" – ");

/** @param {Link} link */
function linkName([source, target]) {
  const { drawing } = state;
  const endName = (/** @type {string} */ id) => {
    const at = spotOf(id)?.at;
    return (drawing && at && streetAt(drawing, drawing.frame.toGrid(at))) || id;
  };
  return `${endName(source)} – ${endName(target)}`;
}

/** @param {Closure | Link} change */
function effectOf(change) {
  const { alone, unchanged } = state.answer;
  const route = alone?.get(change);
  if (!route || !unchanged) return element("span");
  const { text, tone } = difference(route.distance, unchanged.distance);
  return element("b", { className: `pill ${tone}`, title: "With this change alone, against the unchanged graph" }, text);
}

/**
 * @param {Closure} closure
 * @param {number} index
 */
function closureRow(closure, index) {
  const name = closureName(closure);
  return element("li", { className: "closure" },
    element("span", { className: "badge closed" }, icon("cross")),
    element("div", {}, element("span", { className: "name" }, name), element("small", {}, `Closure ${index + 1}`)),
    effectOf(closure),
    iconButton("cross", `Remove closure ${index + 1}, ${name}`, { id: `open-${index}`, onclick: () => removeChange(closure) }));
}

/**
 * @param {Link} link
 * @param {number} index
 */
function linkRow(link, index) {
  const [source, target, weight] = link;
  const name = linkName(link);
  const reweigh = (/** @type {string} */ text) => {
    if (text !== "" && Number(text) >= 0) changePlan({ links: state.plan.links.with(index, [source, target, Number(text)]) });
  };
  const input = field({ id: `weight-${index}`, type: "number", min: "0", step: "any", defaultValue: String(weight) }, reweigh);
  return element("li", { className: "link" },
    element("span", { className: "badge added" }, icon("link")),
    element("div", {},
      element("span", { className: "name" }, name),
      element("label", {}, `Link ${index + 1} costs`, input, state.graph?.weight_unit)),
    effectOf(link),
    iconButton("cross", `Remove link ${index + 1}, ${name}`, { id: `unlink-${index}`, onclick: () => removeChange(link) }));
}

export function showChanges() {
  const { plan, answer, closed, spots } = state;
  fill(byID("changes"), [plan, answer.alone, answer.alone?.size, closed, spots], () => {
    const rows = [...plan.closures.map(closureRow), ...plan.links.map(linkRow)];
    return rows.length === 0 ? [] : [element("h2", {}, "Changes, on this page only"), element("ul", {}, ...rows)];
  });
}
