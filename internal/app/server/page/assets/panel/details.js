// The tabs under the stops.

import { changeLook } from "../actions.js";
import { byID, element, fill } from "../dom.js";
import { state } from "../state.js";
import { showComparison } from "./comparison.js";
import { showDirections } from "./directions.js";
import { showReach } from "./reach.js";

export function showDetails() {
  const canDrawAreas = !!state.drawing && state.graph?.dimensions === 2;
  const tabs = [
    { key: "directions", name: "Directions", show: showDirections },
    ...(canDrawAreas ? [{ key: "reach", name: "Reach", show: showReach }] : []),
    { key: "compare", name: "Algorithms", show: showComparison },
  ];
  const open = tabs.find(({ key }) => key === state.look.tab) ?? tabs[0];
  fill(byID("tabs"), [open.key, canDrawAreas], () => tabs.map(({ key, name }) =>
    element("button", { id: `tab-${key}`, ariaPressed: String(key === open.key), onclick: () => changeLook({ tab: key }) }, name)));
  open.show(byID("details"));
}
