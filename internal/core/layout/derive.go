package layout

import (
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/core/trie"
)

// reweighting is some arcs and their new weights, in the order of the arcs.
type reweighting struct {
	weights []metric.Entry
	edges   []Edge // the same arcs, by their ends
}

func (r *reweighting) add(t *topology.Topology, arc, tail uint32, weight float64) {
	r.weights = append(r.weights, metric.Entry{Key: arc, Value: weight})
	r.edges = append(r.edges, Edge{tail, t.Out.Heads[arc], t.Out.Edges[arc], weight})
}

// Reweighted returns a version of g in which some arcs have new weights. The arcs
// must ascend. On an undirected graph, both arcs of an edge must get the same one.
func (g *Graph) Reweighted(weights []metric.Entry) *Graph {
	var r reweighting
	for _, e := range weights {
		r.add(g.Topology, e.Key, g.Topology.Tail(e.Key), e.Value)
	}
	return g.derive(r)
}

// derive returns the version with the new weights. All that follows from weights
// is set here, from the graph as loaded and the arcs that now differ from it.
func (g *Graph) derive(r reweighting) *Graph {
	next := *g
	next.Metric = g.Metric.With(r.weights)

	changes := next.Metric.Changes()
	next.Profile.Weights = g.loaded.profile.Weights.Union(changes.Range())
	next.Profile.MinWeight = min(g.loaded.profile.MinWeight, changes.Min())
	next.Symmetric = g.loaded.symmetric && (!g.Directed || changes.Len() == 0)

	if g.Geometry.Dims > 0 && g.loaded.lineScale > 0 {
		next.lineLimits = g.lineLimits.with(r, g.Metric, g.loaded.lineScale, g.Geometry.Line)
		next.Geometry.Scale = min(g.loaded.lineScale, next.lineLimits.Min())
	}
	if g.Landmarks.Count > 0 {
		next.Landmarks.limits = g.Landmarks.limits.with(r, g.Metric, 1, g.Landmarks.Bound)
		next.Landmarks.Scale = min(1, next.Landmarks.limits.Min())
	}

	if changes.Len() == 0 {
		next.Out, next.In = g.loaded.out, g.loaded.in
		return &next
	}
	if g.Directed {
		next.In = g.In.patched(reversed(r.edges))
	}
	next.Out = g.Out.patched(r.edges)
	if !g.Directed {
		next.In = next.Out
	}
	// New arrays take time for the whole graph, so only a large set of changes may
	// make them. A few changes never pay for those that came before.
	if len(r.edges) > g.manyRows()/4 {
		return next.Compacted()
	}
	return &next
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
		length := bound(e.Tail, e.Head)
		switch {
		case full*length > e.Weight:
			entries = append(entries, trie.Entry{Key: arc, Value: e.Weight / length * geo.ScaleMargin})
		case limiting:
			entries = append(entries, trie.Entry{Key: arc, Value: trie.Absent})
		}
	}
	return limits{l.With(entries)}
}
