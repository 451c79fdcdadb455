package hierarchy

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// labelsPerPage keeps both a page and the list of pages quick to copy.
const labelsPerPage = 128

// transitPage points to the first weight of each label that has been made. The
// depth of the vertex gives the size, which saves a cache miss on a slice header.
type transitPage[W lane] [labelsPerPage]atomic.Pointer[W]

// transitLabels remembers the labels of the transit vertices in one direction. A
// label follows from the shortcuts alone, so goroutines that race to make one make
// the same, and versions share a page for as long as they agree on its labels.
type transitLabels[W lane] []atomic.Pointer[transitPage[W]]

func newTransitLabels[W lane](s *shape) transitLabels[W] {
	return make(transitLabels[W], s.transitVertices()/labelsPerPage+1)
}

func (t transitLabels[W]) slot(number uint32) *atomic.Pointer[W] {
	page := &t[number/labelsPerPage]
	if page.Load() == nil {
		page.CompareAndSwap(nil, new(transitPage[W]))
	}
	return &page.Load()[number%labelsPerPage]
}

// without returns the labels that still hold after the rows of some vertices, in
// rising order, have changed: those outside the subtrees of these vertices.
func (t transitLabels[W]) without(s *shape, changed []uint32) transitLabels[W] {
	if !slices.ContainsFunc(changed, s.isTransit) {
		return t
	}
	kept := newTransitLabels[W](s)
	for i := range t {
		kept[i].Store(t[i].Load())
	}
	dropped := uint32(none) // the start of the last subtree that was dropped
	for _, r := range slices.Backward(changed) {
		if r < dropped && s.isTransit(r) {
			dropped = s.Lowest[r]
			kept.drop(s.transitBefore[dropped], s.transitBefore[r+1])
		}
	}
	return kept
}

// drop forgets the labels from start up to end, and writes to no page.
func (t transitLabels[W]) drop(start, end uint32) {
	for i := start / labelsPerPage; i*labelsPerPage < end; i++ {
		old, first := t[i].Swap(nil), i*labelsPerPage
		if old == nil || start <= first && first+labelsPerPage <= end {
			continue
		}
		for j := range uint32(labelsPerPage) {
			if first+j < start || first+j >= end {
				t.slot(first + j).Store(old[j].Load())
			}
		}
	}
}

// transitLabel returns the label of a transit vertex, which must not be changed. It
// has lengths if the graph does.
func (m *metric[W]) transitLabel(r uint32, side *side[W]) vector[W] {
	size := int(m.Depth[r]) + 1
	slot := side.transit.slot(m.transitBefore[r])
	first := slot.Load()
	switch {
	case first == nil:
		label := newVector[W](size, m.numbers.lengths)
		minplus.Fill(label.Weights[:size-1], minplus.Infinity[W]())
		m.mergeHeads(label, r, side.row(r).vector, side)
		slot.Store(&label.Weights[0])
		return label
	case m.numbers.lengths:
		both := unsafe.Slice(first, 2*size)
		return vector[W]{Weights: both[:size], Lengths: both[size:]}
	}
	return vector[W]{Weights: unsafe.Slice(first, size)}
}

// mergeHeads lowers label by the label of each head of r, all transit vertices,
// plus the cost of reaching that head. A head that an earlier one reaches more
// cheaply has nothing to add, which spares most of them.
func (m *metric[W]) mergeHeads(label vector[W], r uint32, costs vector[W], side *side[W]) {
	heads := m.HeadsOf(r)
	for i, depth := range m.DepthsOf(r) {
		cost, known := costs.Weights[i], label.Weights[depth]
		if known <= cost && (!m.numbers.lengths || !m.ties(cost, known)) {
			continue
		}
		m.relax(label, m.transitLabel(heads[i], side), cost, costs.Length(i))
	}
}

// relax lowers best to onward plus a weight, with the lengths if best has any.
func (m *metric[W]) relax(best, onward vector[W], weight, length W) {
	if best.Lengths == nil {
		minplus.Relax(best.Weights, onward.Weights, weight)
	} else {
		minplus.Carry(best, onward, weight, length, m.slack)
	}
}
