package layout

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// finish returns the graph with the additions, on a topology of its own. It copies
// each array once, with gaps for what is new, and renumbers no vertex.
func (w *growth) finish() *Graph {
	g := w.graph
	next := *g
	next.Out, next.In = g.loaded.out, g.loaded.in
	next.Symmetric = g.loaded.symmetric
	next.Profile = g.loaded.profile
	next.Geometry.Scale = g.loaded.lineScale

	w.addVertices(&next)
	newArcs := w.addArcs(&next)
	w.addLengths(&next)
	w.addNames(&next)
	next.Seal()
	next.Topology.Succeed(g.Topology)
	return w.carryChanges(&next, newArcs)
}

func (w *growth) addVertices(next *Graph) {
	if len(w.ids) == 0 {
		return
	}
	g := w.graph
	next.Vertices += len(w.ids)
	next.additions.vertexTags = slices.Clone(g.additions.vertexTags)
	for range w.ids {
		next.additions.vertexTags = append(next.additions.vertexTags, NewTag())
	}

	next.IDs, next.Index = g.IDs.With(w.ids)
	next.Position = make([]uint32, next.Vertices)
	for position, from := range next.Index {
		v := from
		if int(from) < g.Vertices {
			v = g.Index[from]
		}
		next.Index[position], next.Position[v] = v, uint32(position)
	}

	next.Geometry = next.Geometry.Grown(w.points)
	next.Landmarks = g.Landmarks.grown(w.earlierNeighbours())
}

// earlierNeighbours returns, for each new vertex, a neighbour with a lower index,
// or else vertex 0.
func (w *growth) earlierNeighbours() []uint32 {
	neighbours := make([]uint32, len(w.ids))
	for _, e := range w.edges {
		added := int(max(e.Tail, e.Head)) - w.graph.Vertices
		if added >= 0 && e.Tail != e.Head {
			neighbours[added] = min(e.Tail, e.Head)
		}
	}
	return neighbours
}

// addArcs puts the new edges into the rows, and returns the numbers of their arcs.
func (w *growth) addArcs(next *Graph) []uint32 {
	next.Edges += len(w.edges)
	next.additions.edges = slices.Concat(next.additions.edges, w.edges)
	var tails, heads []uint32
	for _, e := range w.edges {
		tails, heads = append(tails, e.Tail), append(heads, e.Head)
		next.Profile.Weights.Add(e.Weight)
		next.Profile.MinWeight = min(next.Profile.MinWeight, e.Weight)
	}
	next.Components = next.Components.Grown(next.Vertices, tails, heads)

	form := next.Profile.Weights.Form()
	forward, backward := slices.Clone(w.edges), reversed(w.edges)
	var newArcs []uint32
	if !next.Directed {
		backward = slices.DeleteFunc(backward, func(e Edge) bool { return e.Tail == e.Head })
		next.Out, newArcs = next.Out.grown(next.Vertices, form, append(forward, backward...))
		next.In = next.Out
		return newArcs
	}
	parallel.Do(true,
		func() { next.Out, newArcs = next.Out.grown(next.Vertices, form, forward) },
		func() { next.In, _ = next.In.grown(next.Vertices, form, backward) })
	if next.Symmetric {
		next.DetectSymmetry()
	}
	return newArcs
}

// grown returns a copy of the stored arcs for so many vertices, with the edges
// added, each at its place in its row. The second result is those places, ascending.
func (a *Arcs) grown(vertices int, form column.Form, edges []Edge) (Arcs, []uint32) {
	slices.SortFunc(edges, func(x, y Edge) int {
		return cmp.Or(cmp.Compare(x.Tail, y.Tail), cmp.Compare(x.Weight, y.Weight), cmp.Compare(x.Head, y.Head), cmp.Compare(x.ID, y.ID))
	})
	oldStart := func(v int) uint32 { return a.Offsets[min(v, len(a.Offsets)-1)] }
	offsets := column.Large[uint32](vertices + 1)
	before := 0
	for v := range offsets {
		for before < len(edges) && int(edges[before].Tail) < v {
			before++
		}
		offsets[v] = oldStart(v) + uint32(before)
	}

	next := makeArcs(offsets, form)
	places := make([]uint32, len(edges))
	copied := 0
	for i, e := range edges {
		arc := Arc{e.Weight, e.Head, e.ID}
		row := Row{a.Heads, a.Edges, a.Weights, int(oldStart(int(e.Tail))), int(oldStart(int(e.Tail) + 1))}
		lighter := sort.Search(row.End-row.Start, func(j int) bool { return arc.before(row.at(row.Start + j)) })
		gap := row.Start + lighter
		next.copyFrom(copied+i, a, copied, gap)
		next.Store(gap+i, []Arc{arc})
		places[i], copied = uint32(gap+i), gap
	}
	next.copyFrom(copied+len(edges), a, copied, a.Count())
	return next, places
}

func (w *growth) addLengths(next *Graph) {
	if next.Lengths == nil || len(w.edges) == 0 {
		return
	}
	inMetres := next.Origin.LengthUnit == "m" && next.Geometry.Metric == geo.GreatCircle
	lengths := make([]float64, len(w.edges))
	for i, e := range w.edges {
		from, to := next.Coordinates(e.Tail), next.Coordinates(e.Head)
		switch {
		case w.lengths[i] != nil:
			lengths[i] = *w.lengths[i]
		case inMetres && from != nil && to != nil:
			lengths[i] = geo.Haversine(from[0], from[1], to[0], to[1])
		}
	}
	next.Lengths = column.Extended(next.Lengths, lengths)
}

// addNames names the new edges if the file has its own ids, one of which may be the
// same as a new edge's number.
func (w *growth) addNames(next *Graph) {
	if !next.HasEdgeNames() {
		return
	}
	names := &next.Details.Names
	names.Values, names.Ends = slices.Clip(names.Values), slices.Clip(names.Ends) // Appending must copy.
	for _, e := range w.edges {
		names.Put(int(e.ID)-1, fmt.Appendf(nil, "added-%d", e.ID))
	}
}

// carryChanges returns the grown graph with the changes that were in force. The
// new arcs count as reweighted too, so that they limit the bounds as any arc would.
func (w *growth) carryChanges(next *Graph, newArcs []uint32) *Graph {
	g := w.graph
	renumber := func(arc uint32) uint32 {
		// New arc i has i new arcs before it, and the rest are old ones.
		newBefore := sort.Search(len(newArcs), func(i int) bool { return newArcs[i]-uint32(i) > arc })
		return arc + uint32(newBefore)
	}
	next.closures = closures{g.closures.vertices, g.closures.hidden.Rekeyed(renumber), g.closures.standstills.Rekeyed(renumber)}
	next.lineLimits = limits{g.lineLimits.Rekeyed(renumber)}
	next.Landmarks.limits = limits{g.Landmarks.limits.Rekeyed(renumber)}

	weights := make([]metric.Entry, 0, g.Metric.Changed()+len(newArcs))
	for arc, weight := range g.Metric.Changes().All() {
		weights = append(weights, metric.Entry{Key: renumber(arc), Value: weight})
	}
	for _, arc := range newArcs {
		weights = append(weights, metric.Entry{Key: arc, Value: next.Metric.Loaded(arc)})
	}
	slices.SortFunc(weights, byKey)
	return next.reweightedByArc(weights)
}
