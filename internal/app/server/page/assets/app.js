// The page's state and its panel. Text from the graph is only ever set as text.

import { Drawing } from "./drawing.js";
import { MapView } from "./map.js";

const ALGORITHMS = [
  { key: "sssp", name: "Full SSSP" },
  { key: "et", name: "Early termination" },
  { key: "astar", name: "A*", guided: true },
  { key: "bids", name: "Bidirectional" },
  { key: "bidastar", name: "Bidirectional A*", guided: true },
];
const REACH = 10; // pixels within which a click picks an edge

// A stop, and each end of a cut, has an index or an id; the server fills in the other.
const state = { stops: [], cuts: [], results: new Map(), error: "", chosen: "bids", cutting: false, sideBySide: false };
let graph, drawing, map, asking;

const $ = (id) => document.getElementById(id);
const count = (n) => n.toLocaleString("en");
const usable = (algorithm) => !algorithm.guided || graph.dimensions > 0 || graph.landmarks > 0;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function amount(value, unit) {
  if (unit === "m") return value < 1000 ? `${Math.round(value)} m` : `${(value / 1000).toFixed(2)} km`;
  if (unit !== "s") return value.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(value) ? 21 : 7 });
  const seconds = Math.round(value), minutes = Math.floor(seconds / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return minutes ? `${minutes} min ${seconds % 60} s` : `${seconds} s`;
}

async function call(url, options) {
  const response = await fetch(url, options);
  if (response.ok) return response;
  throw new Error((await response.json().catch(() => ({}))).detail ?? response.statusText);
}

// solve runs the algorithms one after another, so that their times are fair.
async function solve() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  Object.assign(state, { results: new Map(), error: "" });
  document.body.ariaBusy = "true";
  const order = ALGORITHMS.filter(usable).reverse().sort((a, b) => (b.key === state.chosen) - (a.key === state.chosen));
  for (const { key } of state.stops.length < 2 ? [] : order) {
    render();
    try {
      const body = JSON.stringify({ stops: state.stops, cuts: state.cuts, algorithm: key });
      const result = await (await call("page/explore", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal })).json();
      if (signal.aborted) return;
      if (drawing) result.sides = expand(result.runs ?? []);
      Object.assign(state, { stops: result.stops, cuts: result.cuts }).results.set(key, result);
    } catch (error) {
      if (signal.aborted) return;
      state.error = error.message;
    }
  }
  document.body.ariaBusy = "false";
  render();
}

function expand(runs) {
  const sides = new Uint8Array(drawing.count);
  for (let i = 0; i < runs.length; i += 3) sides.fill(runs[i + 2], runs[i], runs[i] + runs[i + 1]);
  return sides;
}

function clicked(x, y, pixel, shifted) {
  if (state.cutting === shifted) {
    state.stops.push({ index: drawing.nearestVertex(x, y) });
    return solve();
  }
  // A closure under the pointer opens; otherwise the route's edges come first.
  const gap = ([u, v]) => drawing.gap(u, v, x, y);
  const nearest = (segments) => segments.filter((s) => gap(s) < REACH * pixel).sort((a, b) => gap(a) - gap(b))[0];
  const cuts = state.cuts.map((cut) => cut.map((end) => end.index)), reopened = cuts.indexOf(nearest(cuts));
  const onRoute = (state.results.get(state.chosen)?.legs ?? []).flatMap((leg) => leg.slice(1).map((v, i) => [leg[i], v]));
  const segment = nearest(onRoute) ?? drawing.nearestSegment(x, y, REACH * pixel);
  if (reopened >= 0 && !(segment && gap(segment) + 3 * pixel < gap(cuts[reopened]))) state.cuts.splice(reopened, 1);
  else if (segment) state.cuts.push(segment.map((index) => ({ index })));
  else return;
  solve();
}

function render() {
  const result = state.results.get(state.chosen), found = result && result.distance !== null;
  $("distance").textContent = !result ? "–" : found ? amount(result.distance, graph.weight_unit) : "No route";
  $("detail").textContent = found
    ? [graph.has_lengths && amount(result.length, graph.length_unit), `${count(result.edges)} edges`, `${count(result.rounds)} rounds`].filter(Boolean).join(" · ")
    : state.stops.length >= 2 ? "" : drawing ? "Click two or more points on the map." : "Give two ids to find the path between them.";
  Object.assign($("error"), { textContent: state.error, hidden: !state.error });

  const name = (mark) => mark.id ?? "clicked point";
  renderList("stops", state.stops, name);
  renderList("cuts", state.cuts, (cut) => cut.map(name).join(" – "));
  $("closures").hidden = state.cuts.length === 0;
  $("steps").hidden = !found;
  if (found) {
    const rest = result.edges + 1 - result.ids.length;
    $("path").replaceChildren(...[...result.ids, ...(rest > 0 ? [`and ${count(rest)} more`] : [])].map((id) => element("li", {}, id)));
  }

  const most = Math.max(1, ...[...state.results.values()].map((r) => r.reached));
  for (const { key, row } of ALGORITHMS) {
    const r = state.results.get(key);
    row.ariaPressed = key === state.chosen;
    row.querySelector("small").textContent = row.disabled ? "needs coordinates or landmarks" : r ? `${count(r.reached)} · ${(1000 * r.seconds).toFixed(1)} ms` : "";
    row.querySelector("i").style.width = `${(100 * (r?.reached ?? 0)) / most}%`;
  }
  for (const [id, on] of Object.entries({ "tool-cut": state.cutting, "tool-stop": !state.cutting, "view-all": state.sideBySide, "view-one": !state.sideBySide })) {
    $(id).ariaPressed = on;
  }
  map?.show({
    stops: state.stops.map((stop) => stop.index),
    cuts: state.cuts.map((cut) => cut.map((end) => end.index)),
    panes: ALGORITHMS.filter(({ key }) => (state.sideBySide ? key !== "sssp" : key === state.chosen)).map(({ key, name }) => {
      const r = state.results.get(key);
      return { caption: r ? `${name} · ${((100 * r.reached) / graph.vertices).toFixed(1)}% of the graph` : name, legs: r?.legs, sides: r?.sides };
    }),
  });
}

function renderList(id, items, describe) {
  $(id).replaceChildren(...items.map((item, i) => {
    const onclick = () => {
      items.splice(i, 1);
      solve();
    };
    return element("li", {}, element("span", {}, describe(item)), element("button", { className: "quiet", ariaLabel: "Remove", onclick }, "×"));
  }));
}

function wire() {
  const set = (change, then = render) => () => {
    Object.assign(state, structuredClone(change));
    then();
  };
  for (const algorithm of ALGORITHMS) {
    algorithm.row = element("button", { disabled: !usable(algorithm), onclick: set({ chosen: algorithm.key }) },
      algorithm.name, element("small"), element("i"));
    $("algorithms").append(algorithm.row);
  }
  $("tool-stop").onclick = set({ cutting: false });
  $("tool-cut").onclick = set({ cutting: true });
  $("view-one").onclick = set({ sideBySide: false });
  $("view-all").onclick = set({ sideBySide: true });
  $("clear").onclick = set({ stops: [], cuts: [], cutting: false }, solve);
  $("zoom-in").onclick = () => map.zoom(2);
  $("zoom-out").onclick = () => map.zoom(0.5);
  $("fit").onclick = () => map.fit();
  $("form").onsubmit = (event) => {
    event.preventDefault();
    set({ stops: [{ id: $("source").value }, { id: $("target").value }] }, solve)();
  };
}

try {
  graph = await (await call("v1/graph")).json();
  $("summary").textContent = `${count(graph.vertices)} vertices · ${count(graph.edges)} edges`;
  const geometry = await call("page/geometry");
  if (geometry.status === 200) {
    drawing = new Drawing(await geometry.arrayBuffer());
    $("map").hidden = false;
    map = new MapView($("panes"), drawing, clicked);
  } else {
    $("summary").append(graph.dimensions < 2 ? " · no coordinates to draw" : " · too large to draw");
    [$("source").value = "", $("target").value = ""] = graph.sample_ids;
  }
  wire();
  solve();
} catch (error) {
  Object.assign($("error"), { textContent: error.message, hidden: false });
}
