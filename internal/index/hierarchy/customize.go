package hierarchy

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// tailsBetweenChecks is at most a few milliseconds of customizing, so that
// cancelling is prompt.
const tailsBetweenChecks = 1 << 13

// Where the vector kernel starts to pay, from BenchmarkUpdateEveryEdge on meshes.
const (
	manyTails     = 16 // a vertex with fewer is not searched for runs
	leastRun      = 3  // middles
	leastRunWidth = 12 // heads
)

// customize gives every shortcut its weight, from the leaves of the tree upward. A
// vertex reads the rows of its descendants and writes only its own, so subtrees
// need no locks.
func customize[W lane](ctx context.Context, g *layout.Graph, s *shape, numbers arithmetic, team pool.Team) (*metric[W], error) {
	rows := make([]row[W], directions(g))
	for d := range rows {
		rows[d] = newRows[W](len(s.Heads), numbers.lengths)
	}
	m := newMetric(g, s, numbers, rows)
	if err := m.weighArcs(ctx, team); err != nil {
		return nil, err
	}
	members := make([]*customizer[W], team.Size())
	for member := range members {
		members[member] = newCustomizer(m)
	}
	for _, wave := range s.Waves {
		err := team.Each(ctx, len(wave), func(member, shard int) error {
			return members[member].shard(ctx, wave[shard])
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

// weighArcs gives each shortcut the weight of the graph's best arc between its ends,
// or infinity. Arcs from two vertices never share a shortcut and a direction.
func (m *metric[W]) weighArcs(ctx context.Context, team pool.Team) error {
	sides := m.distinctSides()
	err := m.EachRange(ctx, team, func(start, end uint32) error {
		for _, side := range sides {
			rows := side.all.slice(int(m.First[start]), int(m.First[end]))
			minplus.Fill(rows.Weights, minplus.Infinity[W]())
			minplus.Fill(rows.middles, none)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return m.EachRange(ctx, team, func(start, end uint32) error {
		arcs := newRowReader(&m.graph.Out)
		for v := start; v < end; v++ {
			from, row := m.Rank[v], arcs.row(v)
			for i := row.Start; i < row.End; i++ {
				to := m.Rank[row.Heads[i]]
				tail, head, d := shortcutBetween(from, to)
				if from == to || int(d) >= len(sides) {
					continue
				}
				place, _ := m.Place(tail, head)
				all, shortcut := &sides[d].all, int(m.First[tail])+place
				weight := toLane[W](row.Weights.At(i))
				if m.numbers.lengths {
					length := W(m.edgeLength(row.Edges[i]))
					if m.prefers(weight, length, all.Weights[shortcut], all.Lengths[shortcut]) {
						all.Lengths[shortcut] = length
					}
				}
				all.Weights[shortcut] = min(all.Weights[shortcut], weight)
			}
		}
		return nil
	})
}

// customizer is one goroutine's memory for a customization.
type customizer[W lane] struct {
	*metric[W]
	ways  []way[W]
	nears []uint32
	// run holds the best paths through a run of middles, with the place of the middle
	// that gave each where a slate has lengths.
	run vector[W]
}

// way is what a customizer needs for one direction.
type way[W lane] struct {
	best          slate[W]
	own, opposite row[W]
}

func newCustomizer[W lane](m *metric[W]) *customizer[W] {
	c := &customizer[W]{metric: m, run: newVector[W](m.Height, true)}
	for d := range direction(len(m.distinctSides())) {
		best := newSlate[W](m.Height, m.numbers.lengths)
		c.ways = append(c.ways, way[W]{best, m.sides[d].all, m.sides[d.opposite()].all})
	}
	return c
}

// shard weighs the shortcuts at some vertices. Each is the best of the graph's own
// arcs and of its lower triangles: the ways round by a lower vertex, the middle, that
// is joined to both of its ends.
func (c *customizer[W]) shard(ctx context.Context, ranks []uint32) error {
	work := 0
	for _, r := range ranks {
		tails, places := c.Below(r)
		if len(tails) == 0 {
			continue
		}
		first, depths := int(c.First[r]), c.DepthsOf(r)
		for d := range c.ways {
			c.ways[d].read(first, depths)
		}
		if len(tails) < manyTails {
			c.offerMiddles(tails, places)
		} else {
			c.offerManyMiddles(tails, places)
		}
		for d := range c.ways {
			c.ways[d].write(first, depths)
		}
		work += len(tails)
		if work > tailsBetweenChecks {
			if err := ctx.Err(); err != nil {
				return err
			}
			work = 0
		}
	}
	return nil
}

// offerMiddles relaxes the shortcuts of each middle that lead above the current vertex.
// Those come just after its own place in the middle's row.
func (c *customizer[W]) offerMiddles(middles []uint32, places []uint16) {
	for i, middle := range middles {
		near := int(c.First[middle]) + int(places[i])
		start, end := near+1, int(c.First[middle+1])
		depths := c.HeadDepths[start:end]
		for d := range c.ways {
			w := &c.ways[d]
			if c.numbers.lengths {
				w.best.carry(depths, w.own.Slice(start, end), w.opposite.Weights[near], w.opposite.Lengths[near], middle, c.slack)
			} else {
				w.best.relax(depths, w.own.Weights[start:end], w.opposite.Weights[near], middle)
			}
		}
	}
}

// offerManyMiddles is offerMiddles high in the hierarchy. There the rows of the middles
// have left the cache, and the vertices of a separator come as a run with the same heads.
func (c *customizer[W]) offerManyMiddles(middles []uint32, places []uint16) {
	nears := c.nears[:0]
	for i, middle := range middles {
		nears = append(nears, c.First[middle]+uint32(places[i]))
	}
	c.nears = nears
	prefetch.Each(c.HeadDepths, nears)
	for d := range c.ways {
		prefetch.Each(c.ways[d].own.Weights, nears)
	}
	done := 0
	for i := 0; i < len(middles) && !c.numbers.lengths; {
		// The heads of a vertex are among those of its parent, so as many are the same.
		width, end := c.First[middles[i]+1]-nears[i]-1, i+1
		for width >= leastRunWidth && end < len(middles) && c.Parent[middles[end-1]] == middles[end] && c.First[middles[end]+1]-nears[end]-1 == width {
			end++
		}
		if end-i >= leastRun {
			c.offerMiddles(middles[done:i], places[done:i])
			for d := range c.ways {
				c.offerRun(&c.ways[d], middles[i:end], nears[i:end], int(width))
			}
			done = end
		}
		i = end
	}
	c.offerMiddles(middles[done:], places[done:])
}

// offerRun relaxes middles with the same heads, whose rows line up for the vector kernel.
func (c *customizer[W]) offerRun(w *way[W], middles, nears []uint32, width int) {
	least, winners := c.run.Weights[:width], c.run.Lengths[:width]
	minplus.Fill(least, minplus.Infinity[W]())
	for i, near := range nears {
		minplus.Track(least, winners, w.own.Weights[near+1:][:width], w.opposite.Weights[near], W(i))
	}
	for i, depth := range c.HeadDepths[nears[0]+1:][:width] {
		if least[i] < w.best.Weights[depth] {
			w.best.Weights[depth], w.best.via[depth] = least[i], middles[int(winners[i])]
		}
	}
}

// read copies the row that starts at a shortcut onto the slate.
func (w *way[W]) read(first int, depths []uint16) {
	best, vias, weights := w.best.Weights, w.best.via, w.own.Weights[first:][:len(depths)]
	for i, depth := range depths {
		best[depth], vias[depth] = weights[i], none
	}
	if w.own.Lengths != nil {
		for i, depth := range depths {
			w.best.Lengths[depth] = w.own.Lengths[first+i]
		}
	}
}

// write copies the slate back.
func (w *way[W]) write(first int, depths []uint16) {
	best, vias := w.best.Weights, w.best.via
	weights, middles := w.own.Weights[first:][:len(depths)], w.own.middles[first:][:len(depths)]
	for i, depth := range depths {
		weights[i], middles[i] = best[depth], vias[depth]
	}
	if w.own.Lengths != nil {
		for i, depth := range depths {
			w.own.Lengths[first+i] = w.best.Lengths[depth]
		}
	}
}
