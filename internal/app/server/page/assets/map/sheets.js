// Orders sheets from the painter. One order is out at a time, and the latest view wins.

/** @typedef {import("../paint/painter.js").Order} Order */
/** @typedef {import("../paint/painter.js").Delivery} Delivery */

/** A sheet reaches this many pixels beyond its pane, but no more than this share of the pane. */
const MARGIN = 160, MARGIN_SHARE = 0.3;
/** More pixels for each CSS pixel would cost time, and show no more. */
const SHARPEST = 2;

const address = new URL("../paint/painter.js", import.meta.url).href;
const trusted = Reflect.get(globalThis, "trustedTypes")?.createPolicy("painter", { createScriptURL: () => address });

export class Sheets {
  #worker = new Worker(trusted?.createScriptURL("") ?? address, { type: "module" });
  /** @type {{sheet: import("../paint/painter.js").Sheet, inputs: unknown[]} | undefined} */
  #last;
  isPainting = false;

  /**
   * @param {import("./drawing.js").Drawing} drawing
   * @param {(delivery: Delivery) => void} deliver
   */
  constructor(drawing, deliver) {
    this.drawing = drawing;
    this.#worker.postMessage(drawing.buffer);
    this.#worker.onmessage = ({ data }) => {
      this.isPainting = false;
      deliver(data);
    };
  }

  /**
   * Orders a sheet for each pane, unless the last ones will do.
   * @param {import("./camera.js").Camera} camera
   * @param {Order["searches"]} searches
   * @param {Order["routes"]} routes
   * @param {import("../questions.js").Band[]} [bands]
   */
  order(camera, searches, routes, bands) {
    if (this.isPainting) return;
    const margin = Math.round(Math.min(MARGIN, MARGIN_SHARE * Math.min(camera.width, camera.height)));
    const [left, top] = camera.toGrid([-margin, -margin]);
    const ratio = Math.min(devicePixelRatio, SHARPEST);
    const sheet = { left, top, scale: camera.scale, width: camera.width + 2 * margin, height: camera.height + 2 * margin, ratio };
    const inputs = [sheet.scale, sheet.width, sheet.height, ratio, bands, searches.length, ...searches, routes.length, ...routes];
    const last = this.#last;
    const drift = last ? Math.max(Math.abs(left - last.sheet.left), Math.abs(top - last.sheet.top)) * sheet.scale : Infinity;
    if (drift < margin / 2 && inputs.every((input, i) => input === last?.inputs[i])) return;

    this.#last = { sheet, inputs };
    this.isPainting = true;
    const areas = (bands ?? []).map((band) => band.rings.map((ring) => this.drawing.frame.toLine(ring)));
    this.#worker.postMessage({ sheet, searches, routes, areas });
  }

  close() {
    this.#worker.terminate();
  }
}
