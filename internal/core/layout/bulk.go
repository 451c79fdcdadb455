package layout

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/trie"
)

// bulkShare is the share of the arcs from which one pass over them all, in
// parallel, is quicker than a visit to each that changes.
const bulkShare = 8

// isBulk reports whether so many changed arcs repay a pass over the whole graph.
// A part lacks the reverse of some of its arcs, which the pass needs.
func (g *Graph) isBulk(arcs int) bool {
	return g.Part.Count == 0 && arcs > g.manyRows() && arcs > g.Topology.Arcs()/bulkShare
}

// ApplyInBulk is Apply for many changes that only give edges their weights. It asks
// for each from any goroutine. It reports false, and leaves the work to Apply, if they
// are few, if there is more to them, if one is wrong, or once ctx is done.
func (g *Graph) ApplyInBulk(ctx context.Context, count int, change func(i int) (Change, error)) (*Graph, bool) {
	if !g.isBulk(count) || g.closures.vertices.Len() > 0 || g.closures.standstills.Len() > 0 {
		return nil, false
	}
	arcsPerChange := 1
	if g.hasTwins() {
		arcsPerChange = 2
	}
	found := make([][]metric.Entry, count/parallel.Range+1)
	var failed atomic.Bool
	parallel.For(count, func(from, to int) {
		if failed.Load() || ctx.Err() != nil {
			return
		}
		entries := make([]metric.Entry, 0, arcsPerChange*(to-from))
		for i := from; i < to; i++ {
			before := len(entries)
			c, err := change(i)
			if err == nil {
				entries = g.appendCovered(entries, &c)
			}
			if len(entries) == before || len(entries) > mostArcsPerChange*parallel.Range {
				failed.Store(true)
				return
			}
		}
		found[from/parallel.Range] = entries
	})
	if failed.Load() || ctx.Err() != nil {
		return nil, false
	}
	return g.rebuilt(found...), true
}

// Changes are taken one by one only within these limits. Beyond them, those that name
// the same arcs must be merged first, or they would take quadratic time and memory.
const (
	longestScan       = 128 // arcs in a row
	mostArcsPerChange = 4   // on average
)

// hasTwins reports whether two arcs with one id are an edge, and change together.
func (g *Graph) hasTwins() bool { return !g.Directed || g.Origin.Mixed }

// appendCovered appends the arcs that a change covers, with their new weights. It
// appends none for a change that does more than set weights, or is at a long row.
func (g *Graph) appendCovered(entries []metric.Entry, c *Change) []metric.Entry {
	if c.Add != nil || c.Head == None || c.Standstill {
		return entries
	}
	if g.Out.Degree(c.Tail) > longestScan || g.hasTwins() && g.Out.Degree(c.Head) > longestScan {
		return entries
	}
	entry := func(arc uint32) metric.Entry {
		if c.Restore {
			return metric.Entry{Key: arc, Value: g.Metric.Loaded(arc)}
		}
		return metric.Entry{Key: arc, Value: c.Weight + 0} // -0 + 0 is 0.
	}
	out := &g.Topology.Out
	for arc := out.Offsets[c.Tail]; arc < out.Offsets[c.Tail+1]; arc++ {
		if out.Heads[arc] != c.Head || c.Edge != 0 && c.Edge != out.Edges[arc] {
			continue
		}
		entries = append(entries, entry(arc))
		if !g.hasTwins() {
			continue
		}
		if twin := g.arcOf(c.Head, out.Edges[arc], 0); twin != None {
			entries = append(entries, entry(twin))
		}
	}
	return entries
}

// rebuilt is derive for many arcs, in any order. An arc's last weight counts.
func (g *Graph) rebuilt(lists ...[]metric.Entry) *Graph {
	weights := make([]float64, g.Topology.Arcs())
	g.Metric.Fill(weights)
	for _, entries := range lists {
		for _, e := range entries {
			weights[e.Key] = e.Value
		}
	}

	next := *g
	next.setMetric(g.Metric.WithAll(weights))
	if g.hasLineBound() {
		next.lineLimits = g.lineLimits.withAll(g, weights, g.loaded.lineScale, g.Geometry.Line)
	}
	if g.Landmarks.Count > 0 {
		next.Landmarks.limits = g.Landmarks.limits.withAll(g, weights, 1, g.Landmarks.Bound)
	}
	next.setScales()

	if next.Metric.Changed() == 0 {
		next.Out, next.In = g.loaded.out, g.loaded.in
		return &next
	}
	next.rebuildRows(weights)
	return &next
}

// rebuildRows gives both directions new arrays, for a weight of every arc.
func (g *Graph) rebuildRows(weights []float64) {
	out := &g.Topology.Out
	rebuildOut := func() {
		g.Out = makeArcs(out.Offsets, g.Profile.Weights.Form())
		g.Out.fill(&g.loaded.out, func(arc uint32) Arc { return Arc{weights[arc], out.Heads[arc], out.Edges[arc]} })
	}
	if !g.Directed {
		rebuildOut()
		g.In = g.Out
		return
	}
	parallel.Do(true, rebuildOut, func() {
		g.In = g.reversedRows()
		g.In.fill(&g.loaded.in, func(place uint32) Arc {
			arc := g.In.Edges[place]
			return Arc{weights[arc], g.In.Heads[place], out.Edges[arc]}
		})
	})
}

// withAll is with for a new weight of every arc of the version old.
func (l limits) withAll(old *Graph, weights []float64, full float64, bound func(u, v uint32) float64) limits {
	t := old.Topology
	return limits{trie.Dense(len(weights), func(first uint32, scales []float64) {
		var tail uint32
		for i := range scales {
			arc := first + uint32(i)
			scales[i] = trie.Absent
			if l.Has(arc) || weights[arc] < old.Metric.Weight(arc) {
				tail = t.TailFrom(tail, arc)
				scales[i] = allowedScale(weights[arc], bound(tail, t.Out.Heads[arc]), full)
			}
		}
	})}
}

// fill writes every row of new arrays, given an arc for each of its places. As in
// absorbed, a row with a closed arc is patched, and stored as it was loaded.
func (a *Arcs) fill(loaded *Arcs, arcAt func(place uint32) Arc) {
	vertices := len(a.Offsets) - 1
	closed := make([][]patchedRow, vertices/parallel.Range+1)
	parallel.For(vertices, func(from, to int) {
		var arcs []Arc
		var room sheet
		for v := from; v < to; v++ {
			start, end := a.Offsets[v], a.Offsets[v+1]
			arcs = arcs[:0]
			for place := start; place < end; place++ {
				arcs = append(arcs, arcAt(place))
			}
			SortRow(arcs)
			if len(arcs) == 0 || !math.IsInf(arcs[len(arcs)-1].Weight, 1) {
				a.Store(int(start), arcs)
				continue
			}
			a.copyFrom(int(start), loaded, int(start), int(end))
			rows := &closed[from/parallel.Range]
			*rows = append(*rows, patchedRow{uint32(v), room.add(arcs, to-v)})
		}
	})
	a.Patch = a.Patch.with(slices.Concat(closed...), vertices)
}

// reversedRows returns arrays for the reversed arcs, in which Edges holds the arcs'
// numbers. The rows are not yet sorted, and have no weights.
func (g *Graph) reversedRows() Arcs {
	out := &g.Topology.Out
	rows := makeArcs(g.loaded.in.Offsets, g.Profile.Weights.Form())
	ends := slices.Clone(rows.Offsets)
	for tail := range uint32(g.Vertices) {
		for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
			end := &ends[out.Heads[arc]]
			rows.Heads[*end], rows.Edges[*end] = tail, arc
			*end++
		}
	}
	return rows
}
