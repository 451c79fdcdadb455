// One or more panes that share a view of the drawing: panning, zooming, clicks,
// and the route, stops and closures on top of the graph.

import { Painter } from "./paint.js";

// A graph that paints slower than FRAME is painted only when the hand rests.
// Until then the last picture is moved and scaled.
const FRAME = 12, REST = 120; // milliseconds
const CLICK = 5; // pixels that a click may slip
const INK = "#0b101b", FROM = "#38bdf8", TO = "#f472b6", WAY = "#ffd75e", BAD = "#ff6b6b", VIA = "#e6ebf5";

export class MapView {
  #panes = [];
  #pointers = new Map();
  #scene = { stops: [], cuts: [] };
  // The centre is in the drawing's units, and a zoom of 1 fits the drawing.
  #view;
  #painted = null;
  #cost = 0;
  #frame = 0;
  #rest = 0;

  // onClick gets a point, and the size of a pixel, in the drawing's units.
  constructor(container, drawing, onClick) {
    Object.assign(this, { container, drawing, onClick, painter: new Painter(drawing) });
    this.fit();
    new ResizeObserver(() => this.#redraw(true)).observe(container);
  }

  // show takes stops and cuts as indexes, and for each pane a caption, legs and sides.
  show(scene) {
    while (this.#panes.length > scene.panes.length) this.#panes.pop().figure.remove();
    while (this.#panes.length < scene.panes.length) this.#panes.push(this.#addPane());
    this.#panes.forEach((pane, i) => {
      const { caption, legs, sides } = scene.panes[i];
      Object.assign(pane, { legs, sides });
      pane.caption.textContent = caption;
    });
    this.#scene = scene;
    this.#redraw(true);
  }

  fit() {
    const { left, top, right, bottom } = this.drawing.box;
    this.#view = { x: (left + right) / 2, y: (top + bottom) / 2, zoom: 1 };
    this.#redraw(true);
  }

  // zoom keeps in place the point that is (dx, dy) pixels from the centre.
  zoom(factor, dx = 0, dy = 0) {
    const before = this.#scale();
    this.#view.zoom = Math.max(0.5, Math.min(20000, this.#view.zoom * factor));
    const shift = 1 / before - 1 / this.#scale();
    this.#view.x += dx * shift;
    this.#view.y += dy * shift;
    this.#redraw();
  }

  // scale returns the CSS pixels in a unit of the drawing.
  #scale() {
    const { left, top, right, bottom } = this.drawing.box, { clientWidth, clientHeight } = this.#panes[0].screen;
    return 0.92 * this.#view.zoom * Math.min(clientWidth / (right - left || 1), clientHeight / (bottom - top || 1));
  }

  #addPane() {
    const [figure, screen, canvas, caption] = ["figure", "canvas", "canvas", "figcaption"].map((tag) => document.createElement(tag));
    figure.append(screen, caption);
    this.container.append(figure);
    const offCentre = (x, y) => {
      const box = screen.getBoundingClientRect();
      return [x - box.left - box.width / 2, y - box.top - box.height / 2];
    };
    screen.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), ...offCentre(event.clientX, event.clientY));
    }, { passive: false });
    screen.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      screen.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY, travel: 0 });
      if (this.#pointers.size > 1) this.#pointers.forEach((pointer) => (pointer.travel = Infinity));
    });
    screen.addEventListener("pointermove", (event) => {
      const pointer = this.#pointers.get(event.pointerId);
      if (!pointer) return;
      const { clientX: x, clientY: y } = event, other = [...this.#pointers.values()].find((p) => p !== pointer);
      if (other) {
        const pinch = Math.hypot(x - other.x, y - other.y) / Math.hypot(pointer.x - other.x, pointer.y - other.y);
        if (Number.isFinite(pinch)) this.zoom(pinch, ...offCentre(other.x, other.y));
      } else {
        this.#view.x -= (x - pointer.x) / this.#scale();
        this.#view.y -= (y - pointer.y) / this.#scale();
        this.#redraw();
      }
      Object.assign(pointer, { x, y, travel: pointer.travel + Math.hypot(x - pointer.x, y - pointer.y) });
    });
    screen.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    screen.addEventListener("pointerup", (event) => {
      const clicked = this.#pointers.get(event.pointerId)?.travel <= CLICK;
      this.#pointers.delete(event.pointerId);
      if (!clicked) return;
      const [dx, dy] = offCentre(event.clientX, event.clientY), pixel = 1 / this.#scale();
      this.onClick(this.#view.x + dx * pixel, this.#view.y + dy * pixel, pixel, event.shiftKey);
    });
    return { figure, screen, canvas, caption };
  }

  #redraw(stale = false) {
    if (stale) this.#painted = null;
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    if (!this.#panes[0]?.screen.clientHeight) return;
    const ratio = Math.min(devicePixelRatio, 2), scale = this.#scale() * ratio;
    const width = Math.round(this.#panes[0].screen.clientWidth * ratio), height = Math.round(this.#panes[0].screen.clientHeight * ratio);
    const view = { left: this.#view.x - width / 2 / scale, top: this.#view.y - height / 2 / scale, scale, width, height, ratio };
    clearTimeout(this.#rest);
    if (!this.#painted || this.#cost < FRAME) {
      const start = performance.now();
      this.painter.paint(this.#panes, view);
      [this.#painted, this.#cost] = [view, performance.now() - start];
    } else {
      this.#rest = setTimeout(() => this.#redraw(true), REST);
    }
    const old = this.#painted, stretch = scale / old.scale;
    for (const { screen, canvas, legs } of this.#panes) {
      if (screen.width !== width || screen.height !== height) Object.assign(screen, { width, height });
      const context = screen.getContext("2d");
      context.resetTransform();
      context.clearRect(0, 0, width, height);
      context.imageSmoothingEnabled = false;
      context.drawImage(canvas, (old.left - view.left) * scale, (old.top - view.top) * scale, old.width * stretch, old.height * stretch);
      context.scale(ratio, ratio);
      this.#overlay(context, legs ?? [], (v) => [
        (this.drawing.x[v] - view.left) * scale / ratio,
        (this.drawing.y[v] - view.top) * scale / ratio,
      ]);
    }
  }

  #overlay(context, legs, at) {
    Object.assign(context, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle", font: "700 11px system-ui, sans-serif" });
    const trace = (paths, colour, lineWidth) => {
      context.beginPath();
      for (const path of paths) {
        let last = null;
        path.forEach((v, i) => {
          const point = at(v);
          if (last && i < path.length - 1 && Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) < 1.5) return;
          context[last ? "lineTo" : "moveTo"](...point);
          last = point;
        });
      }
      Object.assign(context, { strokeStyle: INK, lineWidth: lineWidth + 3 }).stroke();
      Object.assign(context, { strokeStyle: colour, lineWidth }).stroke();
    };
    const badge = ([x, y], radius, colour, text) => {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      Object.assign(context, { strokeStyle: INK, lineWidth: 4 }).stroke();
      Object.assign(context, { fillStyle: colour }).fill();
      Object.assign(context, { fillStyle: INK }).fillText(text, x, y + 0.5);
    };
    const { stops, cuts } = this.#scene;
    trace(legs, WAY, 3);
    trace(cuts, BAD, 3);
    for (const [[ux, uy], [vx, vy]] of cuts.map((cut) => cut.map(at))) badge([(ux + vx) / 2, (uy + vy) / 2], 6, BAD, "×");
    stops.forEach((v, i) => badge(at(v), 9, i === 0 ? FROM : i === stops.length - 1 ? TO : VIA, i + 1));
  }
}
