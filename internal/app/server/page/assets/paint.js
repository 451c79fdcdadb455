// Paints the graph, coloured by the sides that reached each vertex. The detail
// follows the zoom: a few segments are stroked as lines; many are counted into
// pixels, once for all the panes; and a block smaller than a pixel is one dot.

const GROUND = [11, 16, 27];
// By sides: neither, the source's, the target's, both.
const COLOURS = [[104, 121, 153], [56, 189, 248], [244, 114, 182], [178, 150, 252]];
const MOST_STROKES = 30000;
// How much a segment of each rank adds to a pixel, out of 255.
const INK = [44, 120, 220];

// SHADES holds the pixel for 256 × sides + ink.
const SHADES = new Uint32Array(Uint8ClampedArray.from({ length: 4 * 256 * 4 }, (_, i) => {
  const channel = i & 3, ink = (i >> 2) & 255, sides = i >> 10;
  if (channel === 3) return 255;
  const share = ink && (sides ? 0.3 + 0.7 * ink / 255 : 0.16 + 0.7 * ink / 255);
  return GROUND[channel] + share * (COLOURS[sides][channel] - GROUND[channel]);
}).buffer);

export class Painter {
  constructor(drawing) {
    this.drawing = drawing;
  }

  // paint fills each layer's canvas. A point is at (x - left) × scale pixels.
  paint(layers, view) {
    const { left, top, scale, width, height } = view;
    const blocks = this.drawing.within(left, top, left + width / scale, top + height / scale);
    const segments = blocks.reduce((sum, block) => sum + block.segments, 0);
    if (segments > MOST_STROKES) this.count(blocks, view);
    for (const { canvas, sides } of layers) {
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      const context = canvas.getContext("2d", { willReadFrequently: true });
      if (segments > MOST_STROKES) this.shade(context, sides);
      else this.stroke(context, sides, blocks, view, segments);
    }
  }

  stroke(context, sides, blocks, { left, top, scale, width, height, ratio }, segments) {
    const { x, y, first, head, rank } = this.drawing;
    context.fillStyle = `rgb(${GROUND})`;
    context.fillRect(0, 0, width, height);
    const thickness = ratio * Math.max(0.8, Math.min(2, Math.sqrt(width * height / segments) / ratio / 7));
    const styles = COLOURS.map((colour, side) => `rgba(${colour},${side ? 0.9 : 0.55})`);
    // Short paths are much quicker to stroke than one long one.
    for (const block of blocks) {
      const paths = [];
      for (let v = block.from; v < block.to; v++) {
        for (let s = first[v]; s < first[v + 1]; s++) {
          const path = (paths[3 * (sides ? sides[v] & sides[head[s]] : 0) + rank[s]] ??= new Path2D());
          path.moveTo((x[v] - left) * scale, (y[v] - top) * scale);
          path.lineTo((x[head[s]] - left) * scale, (y[head[s]] - top) * scale);
        }
      }
      paths.forEach((path, kind) => {
        context.strokeStyle = styles[Math.floor(kind / 3)];
        context.lineWidth = thickness * (1 + 0.6 * (kind % 3));
        context.stroke(path);
      });
    }
  }

  // count finds each pixel's ink, and a vertex that it stands for.
  count(blocks, { left, top, scale, width, height }) {
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      this.ink = new Uint8ClampedArray(width * height);
      this.owner = new Uint32Array(width * height);
    }
    const { x, y, first, head, rank } = this.drawing;
    const ink = this.ink.fill(0), owner = this.owner;
    const dot = (px, py, v, amount) => {
      if (!(px >= 0 && py >= 0 && px < width && py < height)) return;
      const pixel = (py | 0) * width + (px | 0);
      ink[pixel] += amount;
      owner[pixel] = v;
    };
    for (const block of blocks) {
      if (Math.max(block.right - block.left, block.bottom - block.top) * scale < 1) {
        dot((block.left - left) * scale, (block.top - top) * scale, block.from, 255);
        continue;
      }
      for (let v = block.from; v < block.to; v++) {
        const px = (x[v] - left) * scale, py = (y[v] - top) * scale;
        for (let s = first[v]; s < first[v + 1]; s++) {
          const dx = (x[head[s]] - x[v]) * scale, dy = (y[head[s]] - y[v]) * scale;
          const span = Math.max(Math.abs(dx), Math.abs(dy));
          if (span <= 1) {
            dot(px, py, v, 1 + INK[rank[s]] * span);
            continue;
          }
          // Only the steps that are on the screen, however long the segment is.
          const wide = span === Math.abs(dx), start = wide ? px : py, end = wide ? width : height;
          const [enter, exit] = (wide ? dx : dy) > 0 ? [-start, end - start] : [start - end, start];
          for (let i = Math.max(0, enter | 0), last = Math.min(span, exit); i < last; i++) {
            dot(px + dx * i / span, py + dy * i / span, v, 1.5 * INK[rank[s]] * Math.min(1, span - i));
          }
        }
      }
    }
  }

  shade(context, sides) {
    const { ink, owner, image } = this, pixels = new Uint32Array(image.data.buffer).fill(SHADES[0]);
    for (let p = 0; p < pixels.length; p++) {
      if (ink[p]) pixels[p] = SHADES[(sides ? sides[owner[p]] << 8 : 0) + ink[p]];
    }
    context.putImageData(image, 0, 0);
  }
}
