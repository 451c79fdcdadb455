package hierarchy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/chordal"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// The tags of the sections, which docs/snapshot.md describes. A hierarchy that is
// stored in another way must have another identityTag.
const identityTag = "xhid"

var rowTags = [2]struct{ weights, middles, lengths string }{
	up:   {"xhwu", "xhmu", "xhsu"},
	down: {"xhwd", "xhmd", "xhsd"},
}

func shapeTags(a *chordal.Arrays) (wide map[string]*[]uint32, narrow map[string]*[]uint16) {
	wide = map[string]*[]uint32{"xhvx": &a.Vertex, "xhuo": &a.First, "xhuh": &a.Heads, "xhlo": &a.LowerFirst, "xhlt": &a.Tails}
	narrow = map[string]*[]uint16{"xhud": &a.HeadDepths, "xhlp": &a.Places}
	return wide, narrow
}

// Sections returns the index as arrays, which a snapshot stores if they are the
// StoredIndex of its graph. They share the memory of x, and last while x is reachable.
func (x *Index) Sections() index.Sections {
	sections := make(index.Sections)
	index.Put(sections, identityTag, []uint64{index.HashArcs(x.graph), index.HashWeights(x.graph)})
	wide, narrow := shapeTags(&x.shape.Arrays)
	for tag, array := range wide {
		index.Put(sections, tag, *array)
	}
	for tag, array := range narrow {
		index.Put(sections, tag, *array)
	}
	x.metric.store(sections)
	return sections
}

func (m *metric[W]) store(sections index.Sections) {
	for d, side := range m.sides[:directions(m.graph)] {
		all := side.all
		if side.patch.shortcuts > 0 {
			all = newRows[W](len(m.Heads), m.numbers.lengths)
			for r := range uint32(m.Vertices()) {
				from, to := side.row(r), all.slice(int(m.First[r]), int(m.First[r+1]))
				copy(to.Weights, from.Weights)
				copy(to.Lengths, from.Lengths)
				copy(to.middles, from.middles)
			}
		}
		index.Put(sections, rowTags[d].weights, all.Weights)
		index.Put(sections, rowTags[d].middles, all.middles)
		index.Put(sections, rowTags[d].lengths, all.Lengths)
	}
}

// Stored returns the index of g from its StoredIndex. It returns nil, and no error, if
// that holds no hierarchy of the arcs of g. A stored value that could lead out of range
// or round in a circle gives an index.ErrDamaged.
//
// If the stored weights are those of g before its changes, the index is of that version,
// and needs an Update. For any other weights, the stored shape is customized.
func Stored(ctx context.Context, g *layout.Graph, team pool.Team) (*Index, error) {
	sections := g.StoredIndex
	identity := index.Get[uint64](sections, identityTag)
	if len(identity) != 2 || identity[0] != index.HashArcs(g) {
		return nil, nil
	}
	var arrays chordal.Arrays
	wide, narrow := shapeTags(&arrays)
	for tag, array := range wide {
		*array = index.Get[uint32](sections, tag)
	}
	for tag, array := range narrow {
		*array = index.Get[uint16](sections, tag)
	}
	contracted, err := chordal.Open(ctx, arrays, neighbours(g), team)
	if err != nil {
		return nil, err
	}
	s := newShape(contracted, g.Keep)
	matches := identity[1] == index.HashWeights(g)
	if !matches && g.Metric.Changed() > 0 {
		if restored := g.Restored(); identity[1] == index.HashWeights(restored) {
			g, matches = restored, true
		}
	}
	numbers := arithmeticFor(g)
	storedNarrow := len(sections[rowTags[up].weights]) == 4*len(s.Heads)
	lacksDown := directions(g) == 2 && sections[rowTags[down].weights] == nil
	if !matches || storedNarrow != numbers.narrow() || lacksDown {
		return newIndex(ctx, g, s, team)
	}
	x := &Index{graph: g, shape: s}
	if numbers.narrow() {
		x.metric, err = storedMetric[uint32](ctx, sections, g, s, numbers, team)
	} else {
		x.metric, err = storedMetric[float64](ctx, sections, g, s, numbers, team)
	}
	if err != nil {
		return nil, err
	}
	return x, nil
}

func storedMetric[W lane](ctx context.Context, sections index.Sections, g *layout.Graph, s *shape, numbers arithmetic, team pool.Team) (*metric[W], error) {
	rows := make([]row[W], directions(g))
	for d := range rows {
		all := &rows[d]
		all.Weights = index.Get[W](sections, rowTags[d].weights)
		all.middles = index.Get[uint32](sections, rowTags[d].middles)
		if numbers.lengths {
			all.Lengths = index.Get[W](sections, rowTags[d].lengths)
		}
		shortcuts := len(s.Heads)
		if len(all.Weights) != shortcuts || len(all.middles) != shortcuts || numbers.lengths && len(all.Lengths) != shortcuts {
			return nil, fmt.Errorf("%w: its weights have the wrong size", index.ErrDamaged)
		}
	}
	err := s.EachRange(ctx, team, func(start, end uint32) error {
		for _, all := range rows {
			if !all.valid(s.First, start, end) {
				return fmt.Errorf("%w: a shortcut is out of range", index.ErrDamaged)
			}
		}
		return nil
	})
	return newMetric(g, s, numbers, rows), err
}

// valid checks the rows from start up to end. A middle is below its tail, so
// unpacking a shortcut comes to an end.
func (r row[W]) valid(first []uint32, start, end uint32) bool {
	for tail := start; tail < end; tail++ {
		for _, middle := range r.middles[first[tail]:first[tail+1]] {
			if middle+1 > tail { // none wraps round to 0.
				return false
			}
		}
	}
	infinity := minplus.Infinity[W]()
	outOfRange := func(w W) bool { return w < 0 || w > infinity || math.IsNaN(float64(w)) }
	numbers := r.Slice(int(first[start]), int(first[end]))
	return !slices.ContainsFunc(numbers.Weights, outOfRange) && !slices.ContainsFunc(numbers.Lengths, outOfRange)
}
