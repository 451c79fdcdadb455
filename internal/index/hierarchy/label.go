package hierarchy

import (
	"math/bits"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// cacheBytes is about the most that a workspace spends, in each direction, on the
// labels of ends that recur. It holds the zones of a transport model.
const cacheBytes = 4 << 20

// workspace is one goroutine's memory for queries. Its size follows the height of
// the hierarchy, not the size of the graph.
type workspace[W lane] struct {
	*metric[W]
	carrying bool // labels have lengths

	walked slate[W]
	costs  vector[W]    // of reaching the first transit vertices
	labels [2]vector[W] // by direction, the last label that was not kept
	cache  [2][]cachedLabel[W]

	joined     vector[W] // the label of a branch
	cells      vector[W] // part of a row of a table
	stops      []uint32  // the ranks at which a path changes shortcuts
	pending    []uint32
	hops       []solver.Hop
	hopWeights []W
	positions  map[uint32]int
}

// cachedLabel is the last vertex that was seen at one place in the cache. Most
// vertices are seen once, so a label is kept only at second sight.
type cachedLabel[W lane] struct {
	side     uint64
	rank     uint32
	carrying bool
	label    *vector[W]
	filled   bool
}

// acquire returns a workspace, to be given back with release.
func (m *metric[W]) acquire(carrying bool) *workspace[W] {
	w, ok := m.workspaces.Get().(*workspace[W])
	if !ok {
		w = &workspace[W]{walked: newSlate[W](m.Height, m.numbers.lengths), positions: make(map[uint32]int)}
		w.costs = newVector[W](m.Height, m.numbers.lengths)
		w.joined = newVector[W](m.Height, m.numbers.lengths)
		places := 1 << bits.Len(uint(min(cacheBytes/(1+int(m.labelBytes())), m.Vertices(), 1<<11)))
		for d := range w.labels {
			w.labels[d] = newVector[W](m.Height, m.numbers.lengths)
			w.cache[d] = make([]cachedLabel[W], places)
		}
	}
	w.metric, w.carrying = m, carrying
	return w
}

func (w *workspace[W]) release() {
	idle := w.workspaces
	w.metric = nil // An idle workspace must not keep a version alive.
	idle.Put(w)
}

// sized returns the first entries of v, with lengths only if they are being carried.
func (w *workspace[W]) sized(v vector[W], size int) vector[W] {
	if !w.carrying {
		return vector[W]{Weights: v.Weights[:size]}
	}
	return v.Slice(0, size)
}

// label returns the distances between r and each of its ancestors by shortcuts in
// one direction. It lasts until the next label in that direction. recurs says that
// it will soon be wanted again.
func (w *workspace[W]) label(r uint32, d direction, recurs bool) vector[W] {
	side, size := w.sides[d], int(w.Depth[r])+1
	if w.isTransit(r) {
		return w.sized(w.transitLabel(r, side), size)
	}
	const scatter = 0x9E3779B1 // Neighbouring ranks get distant places.
	cached := &w.cache[d][uint64(r*scatter)*uint64(len(w.cache[d]))>>32]
	if cached.side != side.id || cached.rank != r || cached.carrying != w.carrying {
		cached.side, cached.rank = side.id, r
		cached.carrying, cached.filled = w.carrying, false
		if !recurs {
			return w.fill(w.sized(w.labels[d], size), r, side)
		}
	}
	if cached.filled {
		return w.sized(*cached.label, size)
	}
	if cached.label == nil || len(cached.label.Weights) < size {
		room := newVector[W](size, w.numbers.lengths)
		cached.label = &room
	}
	cached.filled = true
	return w.fill(w.sized(*cached.label, size), r, side)
}

// fill writes the label of r, which is not a transit vertex, and returns it.
func (w *workspace[W]) fill(label vector[W], r uint32, side *side[W]) vector[W] {
	last := w.walk(r, side, false)
	top := int(w.Depth[last])
	minplus.Fill(label.Weights[:top], minplus.Infinity[W]())
	copy(label.Weights[top:], w.walked.Weights[top:])
	if w.carrying {
		clear(label.Lengths[:top])
		copy(label.Lengths[top:], w.walked.Lengths[top:])
	}
	w.mergeHeads(label, last, w.walkedTo(last), side)
	return label
}

// walk relaxes the shortcuts of r and of its ancestors, as far as the last that is
// not a transit vertex, which it returns. The heads of that one are all the transit
// vertices that were reached. Only with traced or lengths are the vias written.
func (w *workspace[W]) walk(r uint32, side *side[W], traced bool) (last uint32) {
	best := &w.walked
	minplus.Fill(best.Weights[:w.Depth[r]], minplus.Infinity[W]())
	best.Weights[w.Depth[r]] = 0
	if w.carrying {
		clear(best.Lengths[:w.Depth[r]+1])
	}
	for depth := int(w.Depth[r]); r != none && !w.isTransit(r); depth-- {
		switch weight := best.Weights[depth]; {
		case weight == minplus.Infinity[W]():
		case w.carrying:
			best.carry(w.DepthsOf(r), side.row(r).vector, weight, best.Lengths[depth], r, w.slack)
		case traced:
			best.relax(w.DepthsOf(r), side.weights(r), weight, r)
		default:
			relaxWeights(best.Weights, w.DepthsOf(r), side.weights(r), weight)
		}
		last, r = r, w.Parent[r]
	}
	return last
}

// walkedTo returns what the last walk found for each head of r.
func (w *workspace[W]) walkedTo(r uint32) vector[W] {
	for i, depth := range w.DepthsOf(r) {
		w.costs.Weights[i] = w.walked.Weights[depth]
		if w.carrying {
			w.costs.Lengths[i] = w.walked.Lengths[depth]
		}
	}
	return w.costs
}

// sortedRanks appends the ranks of the seeds of an end, in rising order.
func (s *shape) sortedRanks(dst []uint32, end solver.End) []uint32 {
	for _, seed := range end {
		dst = append(dst, s.Rank[seed.Vertex])
	}
	slices.Sort(dst)
	return dst
}
