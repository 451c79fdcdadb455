package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// arena is one graph, with an engine that only searches, heap Dijkstra, and the answers known so far.
type arena struct {
	full   *layout.Graph // as given
	bare   *layout.Graph // the same, without coordinates or landmarks
	engine *pipeline.Engine
	peer   *peer.Graph
	heap   *peer.Dijkstra

	config *Config

	// These are made when first needed.
	asInFile, asInEngine *numbering
	views                []view
	trees                []tree
}

// view is an arena's graph with one source of bounds for A*, or none.
type view struct {
	name  string
	graph *graph.Graph
}

func wrap(g *layout.Graph) *graph.Graph { return (*graph.Graph)(layout.Wrap(g)) }

func (s *runner) newArena(g *layout.Graph) (*arena, error) {
	if g.ComponentSize(0) < 2 {
		return nil, errors.New("no edge joins two vertices of the graph, so there is nothing to measure")
	}
	bare := *g
	bare.Geometry, bare.Landmarks = geo.Geometry{}, layout.Landmarks{}
	a := &arena{full: g, bare: &bare, peer: s.reference(g), config: &s.Config}
	a.heap = peer.NewDijkstra(a.peer)
	var err error
	a.engine, err = pipeline.New(wrap(a.bare), pipeline.WithWorkers(s.Workers), pipeline.WithIndex(pipeline.IndexNever))
	return a, err
}

func (a *arena) close() {
	if a != nil {
		_ = a.engine.Close() // Nothing is running.
	}
}

// allViews returns the bare graph, then that with coordinates and that with
// landmarks, where there are any.
func (a *arena) allViews(ctx context.Context) ([]view, error) {
	if a.views != nil {
		return a.views, nil
	}
	views := []view{{"no coordinates", wrap(a.bare)}}
	if a.full.Geometry.Dims > 0 {
		g := *a.bare
		g.Geometry = a.full.Geometry
		views = append(views, view{"coordinates", wrap(&g)})
	}
	g := *a.bare
	g.Landmarks = a.full.Landmarks
	if n := a.config.Landmarks; n > 0 && n != g.Landmarks.Count {
		marked, err := pipeline.AddLandmarks(ctx, wrap(a.bare), n, pipeline.WithWorkers(a.config.Workers))
		if err != nil {
			return nil, err
		}
		g = *layout.Of(marked)
	}
	if g.Landmarks.Count > 0 {
		views = append(views, view{fmt.Sprint(g.Landmarks.Count, " landmarks"), wrap(&g)})
	}
	a.views = views
	return views, nil
}

// hasBound reports whether A* has a lower bound to go by.
func (v view) hasBound() bool {
	g := layout.Of(v.graph)
	return g.Geometry.Dims > 0 || g.Landmarks.Count > 0
}

// label names a contender that runs on the view.
func (v view) label(name string) string {
	if v.hasBound() {
		return name + ", " + v.name
	}
	return name
}

func (a *arena) vertex(position uint32) graph.Vertex {
	return graph.Vertex(a.bare.Ref(a.bare.Index[position]))
}

func (a *arena) vertices(positions []uint32) []graph.Vertex {
	vertices := make([]graph.Vertex, len(positions))
	for i, position := range positions {
		vertices[i] = a.vertex(position)
	}
	return vertices
}

// agree holds whole numbers to be equal, and others to a relative 1e-9.
func (a *arena) agree(got, want float64) bool {
	const tolerance = 1e-9
	return got == want || a.bare.Profile.Weights.Fractional && math.Abs(got-want) <= tolerance*min(got, want)
}

func (a *arena) check(q *question, got float64) error {
	if a.agree(got, q.distance) {
		return nil
	}
	return fmt.Errorf("%w: from %q to %q it gives %v, and heap Dijkstra %v",
		ErrWrongAnswer, a.bare.IDs.Append(nil, q.source), a.bare.IDs.Append(nil, q.target), got, q.distance)
}

// checkAll compares every distance from the tree's source. It calls got from
// several goroutines.
func (a *arena) checkAll(t *tree, got func(position uint32) float64) error {
	var wrong atomic.Uint32 // a position whose distance is wrong
	wrong.Store(layout.None)
	parallel.For(len(t.distances), func(from, to int) {
		for _, v := range a.bare.Position[from:to] {
			if !a.agree(got(v), t.distances[v]) {
				wrong.Store(v)
				return
			}
		}
	})
	v := wrong.Load()
	if v == layout.None {
		return nil
	}
	return a.check(&question{source: t.source(), target: v, distance: t.distances[v]}, got(v))
}
