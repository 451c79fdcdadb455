package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// maxLandmarks bounds AddLandmarks.
const maxLandmarks = 64

// AddLandmarks returns a version of g with count landmarks, from 1 to 64, which
// guide A* on graphs with no coordinates or a poor straight-line bound. Each
// takes one SSSP and up to 8 bytes a vertex; twice that on a directed graph.
// They stay valid when edges close or weights rise, and a snapshot stores them.
// Of the options, those that set resources apply.
func AddLandmarks(ctx context.Context, g *graph.Graph, count int, options ...Option) (*graph.Graph, error) {
	if count < 1 || count > maxLandmarks {
		return nil, fmt.Errorf("%w: %d landmarks; the range is 1 to %d", ErrBadOption, count, maxLandmarks)
	}
	var given settings
	given.apply(options)
	e, err := New(g, WithWorkers(given.workers), WithShards(given.shards), WithMaxMemory(given.maxMemory))
	if err != nil {
		return nil, err
	}
	defer e.Close() //nolint:errcheck // It fails only while a query is stuck, and none is running.
	next := *layout.Of(g)
	if next.Vertices == 0 {
		return g, nil
	}
	s := surveyor{engine: e, directions: directionsOf(layout.Of(g)), spread: make([]float32, next.ComponentSize(0)), limit: math.Inf(1)}
	if next.Landmarks, err = s.survey(ctx, count); err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(&next)), nil
}

// surveyor picks landmarks in the largest component and measures from them.
type surveyor struct {
	engine     *Engine
	directions []*graph.Graph // the graph, and its reverse unless that is the same
	// spread sums the logarithms of each vertex's distances from the landmarks.
	// Taking its maximum spaces them around the rim, where they bound best.
	spread []float32
	// limit is the greatest distance that is stored. Sums up to it are exact.
	limit float64
}

func (s *surveyor) survey(ctx context.Context, count int) (layout.Landmarks, error) {
	g := layout.Of(s.directions[0])
	marks := layout.Landmarks{Count: count, Width: count * len(s.directions), Scale: 1}
	columns := make([]column.Column, marks.Width)
	distances := make([]float64, g.Vertices)
	var values column.Range
	var rim float64
	// The first search starts anywhere, and only finds the rim.
	for i, mark := -1, busiest(g); i < count; i, mark = i+1, s.furthest() {
		if i == 0 {
			s.roundWeights(4 * rim)
			for v, spread := range s.spread { // Keep only what was found unreachable.
				if !math.IsInf(float64(spread), -1) {
					s.spread[v] = 0
				}
			}
		}
		for d, direction := range s.directions {
			if err := s.measure(ctx, direction, mark, distances); err != nil {
				return marks, err
			}
			if i < 0 {
				rim = max(rim, slices.Max(distances))
				continue
			}
			columns[d*count+i] = column.Narrow(distances)
			for _, x := range distances {
				values.Add(x)
			}
		}
	}
	marks.Distances = values.Form().Make(g.Vertices * marks.Width)
	parallel.For(g.Vertices, func(from, to int) {
		for c, column := range columns {
			for v := from; v < to; v++ {
				marks.Distances.Set(v*marks.Width+c, column.At(v))
			}
		}
	})
	return marks, nil
}

// roundWeights rounds the real weights that the landmarks measure down to multiples
// of a power of two, so that sums up to reach are exact. A bound is the difference
// of two such sums, and their rounding could exceed the whole of a short path.
func (s *surveyor) roundWeights(reach float64) {
	g := layout.Of(s.directions[0])
	if !g.Profile.Weights.Fractional {
		return
	}
	_, exponent := math.Frexp(reach)
	unit := math.Ldexp(1, max(exponent-52, -1022))
	g, s.limit = g.Folded(), unit*layout.MaxExact
	round := func(a layout.Arcs) layout.Arcs {
		exact := a.Weights
		a.Weights = exact.Form().Make(a.Count() + layout.Pad)
		parallel.For(a.Count(), func(from, to int) {
			for i := from; i < to; i++ {
				a.Weights.Set(i, math.Floor(min(exact.At(i), s.limit)/unit)*unit)
			}
		})
		return a
	}
	if g.Out = round(g.Out); g.Directed {
		g.In = round(g.In)
	} else {
		g.In = g.Out
	}
	g.Seal()
	s.directions = directionsOf(g)
}

// directionsOf returns a graph, and its reverse unless that is the same.
func directionsOf(g *layout.Graph) []*graph.Graph {
	directions := []*graph.Graph{(*graph.Graph)(layout.Wrap(g))}
	if !g.Symmetric {
		directions = append(directions, (*graph.Graph)(layout.Wrap(g.Reversed())))
	}
	return directions
}

// measure fills distances from a landmark, with the greatest for no path.
func (s *surveyor) measure(ctx context.Context, g *graph.Graph, mark uint32, distances []float64) error {
	tree, err := s.engine.SSSP(ctx, graph.Vertex(layout.Of(g).Ref(mark)), WithGraph(g))
	if err != nil {
		return err
	}
	var greatest float64
	for v := range tree.reached() {
		greatest = max(greatest, tree.tree.Distance(v))
	}
	parallel.For(len(distances), func(from, to int) {
		for v := from; v < to; v++ {
			d := tree.tree.Distance(uint32(v))
			if distances[v] = min(d, greatest, s.limit); v < len(s.spread) {
				if d > greatest {
					d = 0 // A vertex that is cut off would make a poor landmark.
				}
				s.spread[v] += float32(math.Log(d))
			}
		}
	})
	return nil
}

func (s *surveyor) furthest() uint32 {
	best := 0
	for v, spread := range s.spread {
		if spread > s.spread[best] {
			best = v
		}
	}
	return uint32(best)
}

// busiest returns a vertex from which much of the largest component can be
// reached: of those in its largest strong component, the one with most ways
// through it.
func busiest(g *layout.Graph) (best uint32) {
	sizes := g.StrongSizes()
	var most uint64
	for v := range uint32(g.ComponentSize(0)) {
		if ways := uint64(g.Out.Degree(v)) * uint64(g.In.Degree(v)); sizes[v] > sizes[best] || sizes[v] == sizes[best] && ways > most {
			best, most = v, ways
		}
	}
	return best
}
