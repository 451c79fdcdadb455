// Keeps the page's idea of the graph true to the server, which may be updated, or restarted with another.

import { Drawing } from "./map/drawing.js";
import { request } from "./server.js";
import { state, update } from "./state.js";

/**
 * @typedef {object} Graph The answer of /v1/graph.
 * @property {number} vertices
 * @property {number} edges
 * @property {boolean} directed
 * @property {number} dimensions
 * @property {number} landmarks
 * @property {boolean} has_lengths
 * @property {string} [weight_unit]
 * @property {string} [length_unit]
 * @property {string} [index]
 * @property {string[]} sample_ids
 * @property {number} version
 * @property {number} timeout_seconds
 */

/** The drawing may be tens of megabytes, on a slow line. */
const DOWNLOAD_SECONDS = 600;

/** @type {string | null} */
let drawingTag = null;

/** Returns a text that changes when the server's answers may. */
export function edition() {
  const { vertices, edges, weight_unit, length_unit, version } = state.graph ?? {};
  return JSON.stringify([drawingTag, vertices, edges, weight_unit, length_unit, version]);
}

/**
 * Reads the graph's description, and its drawing if that is new.
 * @param {AbortSignal} [signal]
 */
export async function syncGraph(signal) {
  const tagOf = (/** @type {Response} */ response) => response.headers.get("ETag");
  const [graph, tag] = await Promise.all([
    request("v1/graph", { signal, cache: "no-store" }, (response) => response.json()),
    request("page/geometry", { signal, cache: "no-store", method: "HEAD" }, tagOf),
  ]);
  const before = edition();
  let { drawing } = state;
  if (tag !== drawingTag) {
    const bytes = await request("page/geometry", { signal }, (response) => response.arrayBuffer(), DOWNLOAD_SECONDS);
    drawing = bytes.byteLength > 0 ? new Drawing(bytes) : null;
    drawingTag = tag;
  }
  update({ graph, drawing });
  // What is left of another graph would be drawn in the wrong place, or with the wrong unit.
  if (edition() !== before) update({ answer: {}, preview: null, spots: new Map(), closed: new Map(), linkStart: null });
}
