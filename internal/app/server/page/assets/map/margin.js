// What lies around the map: its tools, a hint, and a legend of what is shown.

import { pickTool } from "../actions.js";
import { byID, element, fill, icon, iconButton } from "../dom.js";
import { cost } from "../format.js";
import { state } from "../state.js";
import { shownBands } from "./scene.js";

const TOOLS = /** @type {const} */ ([
  { key: "stop", name: "Stops", symbol: "pin" },
  { key: "close", name: "Close", symbol: "barrier" },
  { key: "link", name: "Link", symbol: "link" },
]);

/** By the class of a line. */
const MEANINGS = { route: "Route", alternative: "Alternative", unchanged: "Unchanged", closed: "Closed", added: "Link", snap: "Snap" };

function hint() {
  const { tool, linkStart, plan } = state;
  if (tool === "close") return "Click a road to close it, and again to open it.";
  if (tool === "link") return linkStart ? "Now click where the link ends." : "Click where a new two-way link starts.";
  return plan.stops.length < 2 ? "Click to add a stop. Double-click to zoom." : "Drag a stop to move it. Click the route to insert one.";
}

/**
 * Returns a class and a meaning for each entry.
 * @param {import("./scene.js").Scene[]} scenes
 */
function legend(scenes) {
  const kinds = new Set(["route", ...scenes.flatMap((scene) => scene.strokes.map((stroke) => stroke.kind))]);
  return [
    ...Object.entries(MEANINGS).filter(([kind]) => kinds.has(kind)),
    ...(state.look.tab === "compare" ? [["from", "From the source"], ["to", "From the target"], ["both", "Both"]] : []),
    ...(shownBands() ?? []).map((band, i) => [`band band-${i}`, cost(band.limit)]),
    ...(state.drawing?.isMap ? [["credit", "© OpenStreetMap contributors"]] : []),
  ];
}

/**
 * @param {import("./scene.js").Scene[]} scenes
 * @param {{zoom: (factor: number) => void, fit: () => void}} moves
 */
export function showMargin(scenes, { zoom, fit }) {
  fill(byID("tools"), [state.tool], () => [
    element("div", { className: "group" }, ...TOOLS.map(({ key, name, symbol }) =>
      element("button", { id: `tool-${key}`, ariaPressed: String(key === state.tool), onclick: () => pickTool(key) }, icon(symbol), name))),
    element("div", { className: "group" },
      iconButton("minus", "Zoom out", { id: "zoom-out", onclick: () => zoom(1 / 2) }),
      iconButton("plus", "Zoom in", { id: "zoom-in", onclick: () => zoom(2) }),
      iconButton("fit", "Show the whole graph", { id: "fit", onclick: fit })),
  ]);
  const text = hint();
  fill(byID("hint"), [text], () => [text]);
  const entries = legend(scenes);
  fill(byID("legend"), entries.flat(), () => entries.map(([className, meaning]) => element("li", { className }, meaning)));
}
