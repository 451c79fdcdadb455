package labels

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// The tags of the sections, which docs/snapshot.md describes. Labels that are stored
// in another way must have another identityTag.
const identityTag = "xlid"

type sideTags struct{ offsets, hubs, distances, parents string }

var tags = [2]sideTags{
	forward:  {"xlof", "xlhf", "xldf", "xlpf"},
	backward: {"xlob", "xlhb", "xldb", "xlpb"},
}

// Sections returns the index as arrays, which a snapshot stores if they are the
// StoredIndex of its graph. They share the memory of x, and last while x is reachable.
func (x *Index) Sections() index.Sections {
	sections := make(index.Sections)
	index.Put(sections, identityTag, []uint64{index.HashArcs(x.graph), index.HashWeights(x.graph)})
	for i, s := range x.sides {
		index.Put(sections, tags[i].offsets, s.offsets)
		index.Put(sections, tags[i].hubs, s.hubs)
		index.Put(sections, tags[i].parents, s.parents)
		switch distances := s.distances.(type) {
		case column.Values[uint8]:
			index.Put(sections, tags[i].distances, distances)
		case column.Values[uint16]:
			index.Put(sections, tags[i].distances, distances)
		case column.Values[uint32]:
			index.Put(sections, tags[i].distances, distances)
		case column.Values[float64]:
			index.Put(sections, tags[i].distances, distances)
		}
	}
	return sections
}

// Stored returns the index of g from its StoredIndex. It returns nil, and no error, if
// that holds no labels of the arcs and weights of g. A stored value that could lead
// out of range gives an index.ErrDamaged.
func Stored(ctx context.Context, g *layout.Graph, team pool.Team) (*Index, error) {
	sections := g.StoredIndex
	identity := index.Get[uint64](sections, identityTag)
	if len(identity) != 2 || identity[0] != index.HashArcs(g) || identity[1] != index.HashWeights(g) {
		return nil, nil
	}
	x := &Index{graph: g, sides: []side{storedSide(sections, tags[forward])}}
	if sections[tags[backward].offsets] != nil {
		x.sides = append(x.sides, storedSide(sections, tags[backward]))
	}
	for _, s := range x.sides {
		if !s.fits(g.Vertices) || s.distances.Form() != x.sides[forward].distances.Form() {
			return nil, fmt.Errorf("%w: its labels have the wrong size", index.ErrDamaged)
		}
		if err := s.checkEntries(ctx, g.Vertices, team); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// storedSide tells the type of the distances from their size.
func storedSide(sections index.Sections, t sideTags) side {
	s := side{
		offsets: index.Get[uint32](sections, t.offsets),
		hubs:    index.Get[uint32](sections, t.hubs),
		parents: index.Get[uint32](sections, t.parents),
	}
	switch len(sections[t.distances]) {
	case len(s.hubs):
		s.distances = column.Values[uint8](index.Get[uint8](sections, t.distances))
	case 2 * len(s.hubs):
		s.distances = column.Values[uint16](index.Get[uint16](sections, t.distances))
	case 4 * len(s.hubs):
		s.distances = column.Values[uint32](index.Get[uint32](sections, t.distances))
	default:
		s.distances = column.Values[float64](index.Get[float64](sections, t.distances))
	}
	return s
}

// fits reports whether the arrays have the right sizes, and each label lies within them.
func (s *side) fits(vertices int) bool {
	entries := len(s.hubs)
	sized := len(s.offsets) == vertices+1 && len(s.parents) == entries && s.distances.Len() == entries
	return sized && int(s.offsets[vertices]) == entries && slices.IsSorted(s.offsets)
}

func (s *side) checkEntries(ctx context.Context, vertices int, team pool.Team) error {
	const entriesPerItem = 1 << 18
	reals, _ := s.distances.(column.Values[float64])
	isBad := func(d float64) bool { return math.Signbit(d) || math.IsNaN(d) }
	return team.Each(ctx, (len(s.hubs)+entriesPerItem-1)/entriesPerItem, func(_, item int) error {
		from, to := item*entriesPerItem, min((item+1)*entriesPerItem, len(s.hubs))
		highest := max(slices.Max(s.hubs[from:to]), slices.Max(s.parents[from:to]))
		if highest >= uint32(vertices) || reals != nil && slices.ContainsFunc(reals[from:to], isBad) {
			return fmt.Errorf("%w: a label is out of range", index.ErrDamaged)
		}
		return nil
	})
}
