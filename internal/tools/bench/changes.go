package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

const (
	fewChanges  = 1000    // beside a query
	manyChanges = 100_000 // to time applying them
	// Below so many vertices, and among hubs, one pair is too quick to time, so a case
	// has quickPairs.
	quickVertices = 100_000
	quickPairs    = 16
)

// drawChanges closes or doubles, by turns, n random edges, or a tenth of a small
// graph's. It also returns heap Dijkstra on its own copy with those changes.
func (a *arena) drawChanges(r *rand.Rand, n int) ([]graph.Change, *peer.Dijkstra) {
	var changes []graph.Change
	var mirrored []peer.Change
	for i := range min(n, a.bare.Edges/10+1) {
		c := a.pickEdge(r)
		if i%2 == 1 {
			c.Weight = a.doubled(c)
		}
		changes = append(changes, a.change(c))
		mirrored = append(mirrored, c)
	}
	return changes, peer.NewDijkstra(a.peer.Changed(mirrored))
}

// pickEdge returns the closure of a random edge.
func (a *arena) pickEdge(r *rand.Rand) peer.Change {
	tail := a.pick(r)
	heads := a.peer.Heads(tail)
	return peer.Change{Tail: tail, Head: heads[r.IntN(len(heads))], Weight: math.Inf(1)}
}

// doubled returns twice the weight of the edge that c changes.
func (a *arena) doubled(c peer.Change) float64 {
	return min(2*a.peer.Heaviest(c.Tail, c.Head), layout.MaxWeight)
}

// change returns c as the engine takes it.
func (a *arena) change(c peer.Change) graph.Change {
	if math.IsInf(c.Weight, 1) {
		return graph.CloseEdge(a.vertex(c.Tail), a.vertex(c.Head))
	}
	return graph.SetWeight(a.vertex(c.Tail), a.vertex(c.Head), c.Weight)
}

// again returns the questions with the answers of another graph.
func (qs questions) again(heap *peer.Dijkstra) (changed questions) {
	for _, list := range qs {
		list = slices.Clone(list)
		for i := range list {
			list[i].distance = heap.Bidirectional(list[i].source, list[i].target)
		}
		changed = append(changed, list)
	}
	return changed
}

// changes times a query on a graph with a few changes, and the making of many.
func (s *runner) changes(ctx context.Context) error {
	a := s.main
	r := a.random(changeStream)
	trees, views, err := a.sourcesAndViews(ctx)
	if err != nil {
		return err
	}
	before := a.atPercentile(trees, 50)
	each := 1
	if a.bare.Profile.Hubs || a.bare.Vertices < quickVertices {
		each = quickPairs
	}
	for c, list := range before {
		before[c] = list[:min(len(list), each)]
	}
	few, heap := a.drawChanges(r, fewChanges)
	after := before.again(heap)
	for _, v := range views {
		applied, err := v.graph.Apply(few...)
		if err != nil {
			return err
		}
		what := v.label(fmt.Sprintf("%s, %d changes", percentileName(50), len(few)))
		all := []*contender{
			a.engineRoute("unchanged", before, pipeline.WithGraph(v.graph)),
			a.engineRoute("applied beforehand", after, pipeline.WithGraph(applied)),
			a.engineRoute("applied in the query", after, pipeline.WithGraph(v.graph), pipeline.WithChanges(few...)),
		}
		if err := s.race(ctx, race{title: what, cases: before.cases(), contenders: all}); err != nil {
			return err
		}
		s.ratio(what, all[1], all[0])
		s.ratio(what, all[2], all[0])
	}
	return s.applyMany(ctx, r, trees[:1], views[len(views)-1])
}

func (s *runner) applyMany(ctx context.Context, r *rand.Rand, first []tree, v view) error {
	a := s.main
	many, heap := a.drawChanges(r, manyChanges)
	changed := tree{order: first[0].order[:1]}
	heap.SSSP(changed.source(), func(distances []float64) { changed.distances = slices.Clone(distances) })
	checked := false
	apply := &contender{name: "apply", answer: func(ctx context.Context, _, _ int, w *watch) error {
		applied, err := v.graph.Apply(many...)
		if err != nil || checked {
			return err
		}
		checked = true
		return w.untimed(func() error {
			return a.engineSSSP("", []tree{changed}, pipeline.WithGraph(applied)).answer(ctx, 0, 0, new(watch))
		})
	}}
	what := fmt.Sprint(len(many), " changes, against one SSSP")
	sssp := a.heapSSSP(a.fileOrder(), first)
	if err := s.race(ctx, race{title: what, cases: singles(1), contenders: []*contender{sssp, apply}}); err != nil {
		return err
	}
	s.ratio(what, apply, sssp)
	return nil
}
