package hierarchy

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// tailsBetweenChecks is at most a few milliseconds of customizing, so that
// cancelling is prompt.
const tailsBetweenChecks = 1 << 13

// customize gives every shortcut its weight, from the leaves of the tree upward. A
// vertex reads the rows of its descendants and writes only its own, so subtrees
// need no locks.
func customize[W lane](ctx context.Context, g *layout.Graph, s *shape, numbers arithmetic, team pool.Team) (*metric[W], error) {
	rows := make([]row[W], directions(g))
	for d := range rows {
		rows[d] = newRows[W](len(s.Heads), numbers.lengths)
	}
	m := newMetric(g, s, numbers, rows)
	slates := make([]slate[W], team.Size())
	for member := range slates {
		slates[member] = newSlate[W](s.Height, numbers.lengths)
	}
	for _, wave := range s.Waves {
		err := team.Each(ctx, len(wave), func(member, shard int) error {
			return m.customizeShard(ctx, wave[shard], &slates[member])
		})
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func newRows[W lane](shortcuts int, lengths bool) row[W] {
	all := row[W]{middles: column.Large[uint32](shortcuts)}
	all.Weights = column.Large[W](shortcuts)
	if lengths {
		all.Lengths = column.Large[W](shortcuts)
	}
	return all
}

func (m *metric[W]) customizeShard(ctx context.Context, shard []uint32, best *slate[W]) error {
	sides := direction(len(m.distinctSides()))
	work := uint32(0)
	for _, r := range shard {
		for d := range sides {
			m.customizeRow(r, d, best)
		}
		work += m.LowerFirst[r+1] - m.LowerFirst[r]
		if work > tailsBetweenChecks {
			if err := ctx.Err(); err != nil {
				return err
			}
			work = 0
		}
	}
	return nil
}

// customizeRow weighs the shortcuts at r in one direction. Each is the best of the
// graph's own arcs and of its lower triangles: the ways round by a lower vertex
// that is joined to both of its ends.
func (m *metric[W]) customizeRow(r uint32, d direction, best *slate[W]) {
	depths := m.DepthsOf(r)
	for _, depth := range depths {
		best.Weights[depth], best.via[depth] = minplus.Infinity[W](), none
	}
	m.offerArcs(r, d, best)

	all, opposite := &m.sides[d].all, &m.sides[d.opposite()].all
	tails, places := m.Below(r)
	for i, middle := range tails {
		// The heads of middle that are above r come after r in its row.
		near := int(m.First[middle]) + int(places[i])
		start, end := near+1, int(m.First[middle+1])
		weight := opposite.Weights[near]
		switch {
		case start == end || weight == minplus.Infinity[W]():
		case m.numbers.lengths:
			best.carry(m.HeadDepths[start:end], all.Slice(start, end), weight, opposite.Lengths[near], middle, m.slack)
		default:
			best.relax(m.HeadDepths[start:end], all.Weights[start:end], weight, middle)
		}
	}

	first := int(m.First[r])
	for i, depth := range depths {
		all.Weights[first+i], all.middles[first+i] = best.Weights[depth], best.via[depth]
	}
	if m.numbers.lengths {
		for i, depth := range depths {
			all.Lengths[first+i] = best.Lengths[depth]
			best.Lengths[depth] = 0
		}
	}
}

// offerArcs writes the graph's own arcs between r and its heads on the slate.
func (m *metric[W]) offerArcs(r uint32, d direction, best *slate[W]) {
	arcs := m.graph.Arcs(d == down).Row(m.Vertex[r])
	for i := arcs.Start; i < arcs.End; i++ {
		head := m.Rank[arcs.Heads[i]]
		if head <= r {
			continue
		}
		depth, weight := m.Depth[head], toLane[W](arcs.Weights.At(i))
		if m.numbers.lengths {
			length := W(m.edgeLength(arcs.Edges[i]))
			if m.prefers(weight, length, best.Weights[depth], best.Lengths[depth]) {
				best.Lengths[depth] = length
			}
		}
		best.Weights[depth] = min(best.Weights[depth], weight)
	}
}
