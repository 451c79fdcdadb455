package layout

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/core/trie"
)

// reweighting is some arcs and their new weights, in the order of the arcs.
type reweighting struct {
	weights []metric.Entry
	edges   []Edge // the same arcs, by their ends
}

func newReweighting(room int) reweighting {
	return reweighting{make([]metric.Entry, 0, room), make([]Edge, 0, room)}
}

func (r *reweighting) add(t *topology.Topology, arc, tail uint32, weight float64) {
	r.weights = append(r.weights, metric.Entry{Key: arc, Value: weight})
	r.edges = append(r.edges, Edge{tail, t.Out.Heads[arc], t.Out.Edges[arc], weight})
}

// widen returns a range with the new weights of the open arcs added.
func (r *reweighting) widen(weights column.Range) column.Range {
	for _, e := range r.weights {
		if !math.IsInf(e.Value, 1) {
			weights.Add(e.Value)
		}
	}
	return weights
}

// Reweighted returns a version of g in which some arcs have new weights. The arcs
// must ascend. On an undirected graph, both arcs of an edge must get the same one.
func (g *Graph) Reweighted(weights []metric.Entry) *Graph {
	if g.isBulk(len(weights)) {
		return g.rebuilt(weights)
	}
	return g.reweightedByArc(weights)
}

// reweightedByArc visits each of the arcs, and holds it against the bounds even if
// its weight stays the same.
func (g *Graph) reweightedByArc(weights []metric.Entry) *Graph {
	r := newReweighting(len(weights))
	var tail uint32
	for _, e := range weights {
		tail = g.Topology.TailFrom(tail, e.Key)
		r.add(g.Topology, e.Key, tail, e.Value)
	}
	return g.derive(r)
}

// sharedArcs is how many changed arcs are worth starting goroutines for.
const sharedArcs = 512

// derive returns the version with the new weights. All that follows from weights
// is set here, from the graph as loaded and the arcs that now differ from it.
func (g *Graph) derive(r reweighting) *Graph {
	next := *g
	rewrite := func(a Arcs, _ *Arcs, changed []Edge) Arcs { return a.patched(changed, false) }
	if g.needsArraysFor(len(r.edges)) {
		form := r.widen(g.Profile.Weights).Form()
		rewrite = func(a Arcs, loaded *Arcs, changed []Edge) Arcs {
			return a.absorbed(loaded, form).patched(changed, true)
		}
	}
	parallel.Do(len(r.edges) >= sharedArcs,
		func() { next.Out = rewrite(g.Out, &g.loaded.out, r.edges) },
		func() {
			if g.Directed {
				next.In = rewrite(g.In, &g.loaded.in, reversed(r.edges))
			}
		},
		func() { next.deriveMetric(r) })

	switch {
	case next.Metric.Changed() == 0:
		next.Out, next.In = g.loaded.out, g.loaded.in
	case !g.Directed:
		next.In = next.Out
	}
	return &next
}

// needsArraysFor reports whether so many changed arcs would make the patch too large.
// New arrays take time for the whole graph, so only a large set of changes may make
// them: a few changes never pay for those that came before.
func (g *Graph) needsArraysFor(arcs int) bool {
	return arcs > g.manyRows()/4 && arcs+g.openRows() > g.manyRows()
}

// deriveMetric sets the weights, and all that follows from them but the rows.
func (g *Graph) deriveMetric(r reweighting) {
	old := g.Metric
	g.setMetric(old.With(r.weights))
	if g.hasLineBound() {
		g.lineLimits = g.lineLimits.with(r, old, g.loaded.lineScale, g.Geometry.Line)
	}
	if g.Landmarks.Count > 0 {
		g.Landmarks.limits = g.Landmarks.limits.with(r, old, 1, g.Landmarks.Bound)
	}
	g.setScales()
}

func (g *Graph) setMetric(m metric.Metric) {
	g.Metric = m
	changes := g.Metric.Changes()
	g.Profile.Weights = g.loaded.profile.Weights.Union(changes.Range())
	g.Profile.MinWeight = min(g.loaded.profile.MinWeight, changes.Min())
	g.Symmetric = g.loaded.symmetric && (!g.Directed || changes.Len() == 0)
}

func (g *Graph) hasLineBound() bool { return g.Geometry.Dims > 0 && g.loaded.lineScale > 0 }

// setScales shrinks each bound as far as its limits require.
func (g *Graph) setScales() {
	if g.hasLineBound() {
		g.Geometry.Scale = min(g.loaded.lineScale, g.lineLimits.Min())
	}
	if g.Landmarks.Count > 0 {
		g.Landmarks.Scale = min(1, g.Landmarks.limits.Min())
	}
}

// limits holds the arcs that are too light for a lower bound, each with the
// greatest scale of the bound that it allows. When such an arc gets its weight
// back it leaves the map, and the bound recovers.
type limits struct{ trie.Map }

// with returns the limits after a reweighting of the metric old. The bound's
// scale is full while no arc limits it.
func (l limits) with(r reweighting, old metric.Metric, full float64, bound func(u, v uint32) float64) limits {
	var entries []trie.Entry
	for i, e := range r.edges {
		arc := r.weights[i].Key
		limiting := l.Has(arc)
		if !limiting && e.Weight > old.Weight(arc) {
			continue
		}
		scale := allowedScale(e.Weight, bound(e.Tail, e.Head), full)
		if limiting || scale != trie.Absent {
			entries = append(entries, trie.Entry{Key: arc, Value: scale})
		}
	}
	return limits{l.With(entries)}
}

// allowedScale returns the greatest scale of a bound that an arc allows, given the
// bound between its ends, or trie.Absent if it allows the full one.
func allowedScale(weight, bound, full float64) float64 {
	if full*bound > weight {
		return weight / bound * geo.ScaleMargin
	}
	return trie.Absent
}
