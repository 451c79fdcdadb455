// The graph as points and segments, read from the form that drawing.go writes.

// Vertices with close indexes are close in the plane, so a box around each block
// of them is all the spatial index that drawing and picking need.
const BLOCK = 128;

export class Drawing {
  constructor(buffer) {
    const bytes = new Uint8Array(buffer);
    let at = 0;
    const unsigned = () => {
      let value = 0;
      for (let shift = 0; ; shift += 7) {
        const byte = bytes[at++];
        value |= (byte & 127) << shift;
        if (!(byte & 128)) return value;
      }
    };
    const signed = () => {
      const value = unsigned();
      return (value >>> 1) ^ -(value & 1);
    };

    const count = (this.count = unsigned());
    const segments = unsigned();
    const x = (this.x = new Float32Array(count));
    const y = (this.y = new Float32Array(count));
    // The segments of v are first[v] up to first[v + 1].
    const first = (this.first = new Uint32Array(count + 1));
    const head = (this.head = new Uint32Array(segments));
    const rank = (this.rank = new Uint8Array(segments));
    for (let v = 0, px = 0, py = 0, s = 0; v < count; v++) {
      px += signed();
      py += signed();
      x[v] = px || NaN;
      y[v] = py || NaN;
      for (let links = unsigned(); links > 0; links--, s++) {
        const link = unsigned();
        head[s] = v + (link >>> 2);
        rank[s] = link & 3;
      }
      first[v + 1] = s;
    }

    this.blocks = [];
    for (let from = 0; from < count; from += BLOCK) {
      const to = Math.min(from + BLOCK, count);
      const block = { from, to, segments: first[to] - first[from], ...emptyBox() };
      for (let v = from; v < to; v++) grow(block, x[v], y[v]);
      for (let s = first[from]; s < first[to]; s++) grow(block, x[head[s]], y[head[s]]);
      this.blocks.push(block);
    }
    this.box = emptyBox();
    for (const block of this.blocks.filter((b) => b.left <= b.right)) {
      grow(this.box, block.left, block.top);
      grow(this.box, block.right, block.bottom);
    }
  }

  // within returns the blocks that meet a rectangle.
  within(left, top, right, bottom) {
    return this.blocks.filter((b) => b.right >= left && b.left <= right && b.bottom >= top && b.top <= bottom);
  }

  // nearestVertex returns -1 if no vertex has a place.
  nearestVertex(px, py) {
    let best = -1;
    for (let v = 0, least = Infinity; v < this.count; v++) {
      const square = (this.x[v] - px) ** 2 + (this.y[v] - py) ** 2;
      if (square < least) [best, least] = [v, square];
    }
    return best;
  }

  // nearestSegment returns its two ends, or null if none is within reach.
  nearestSegment(px, py, reach) {
    let best = null;
    for (const block of this.within(px - reach, py - reach, px + reach, py + reach)) {
      for (let v = block.from; v < block.to; v++) {
        for (let s = this.first[v]; s < this.first[v + 1]; s++) {
          const gap = this.gap(v, this.head[s], px, py);
          if (gap < reach) [best, reach] = [[v, this.head[s]], gap];
        }
      }
    }
    return best;
  }

  // gap returns the distance from a point to the segment between u and v.
  gap(u, v, px, py) {
    const dx = this.x[v] - this.x[u], dy = this.y[v] - this.y[u];
    const qx = px - this.x[u], qy = py - this.y[u];
    const along = Math.max(0, Math.min(1, (qx * dx + qy * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(qx - along * dx, qy - along * dy);
  }
}

function emptyBox() {
  return { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
}

// grow ignores NaN, with which every comparison is false.
function grow(box, x, y) {
  if (x < box.left) box.left = x;
  if (x > box.right) box.right = x;
  if (y < box.top) box.top = y;
  if (y > box.bottom) box.bottom = y;
}
