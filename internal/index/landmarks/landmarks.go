// Package landmarks picks a few vertices on the rim of a graph, and measures the
// distance between each and every other vertex. The differences of those distances
// are lower bounds for A* (Goldberg and Harrelson, 2005) on any graph.
package landmarks

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

const (
	// buildBytes is the memory of a build for each vertex and search: its distance
	// as it is measured, and again in the finished table.
	buildBytes = 16
	// rimsAcross is how many times the distance to the rim covers any distance that a
	// landmark will measure.
	rimsAcross = 4
)

// Searches returns how many searches of the whole graph count landmarks take.
func Searches(g *layout.Graph, count int) int {
	if g.Symmetric {
		return count + 1
	}
	return 2 * (count + 1)
}

// Build returns count landmarks of a graph that has a vertex. It searches on the
// driver, with the resources in config.
func Build(ctx context.Context, g *layout.Graph, count int, d *driver.Driver, config driver.Config, budget index.Budget) (layout.Landmarks, error) {
	if err := budget.CheckBytes(buildBytes * int64(g.Vertices) * int64(Searches(g, count))); err != nil {
		return layout.Landmarks{}, err
	}
	s := surveyor{
		driver: d, config: config, directions: directionsOf(g), limit: math.Inf(1),
		spread: make([]float32, g.Vertices), distances: make([]float64, g.Vertices),
	}
	mark, err := s.findRim(ctx)
	if err != nil {
		return layout.Landmarks{}, err
	}
	columns := make([]column.Column, count*len(s.directions))
	var values column.Range
	for i := range count {
		for d, direction := range s.directions {
			if err := s.measure(ctx, direction, mark); err != nil {
				return layout.Landmarks{}, err
			}
			columns[d*count+i] = column.Narrow(s.distances)
			for _, x := range s.distances {
				values.Add(x)
			}
		}
		mark = s.furthest()
		budget.Report(float64(i+1) / float64(count))
	}
	return layout.Landmarks{Count: count, Width: len(columns), Scale: 1, Distances: byVertex(columns, values.Form())}, nil
}

// byVertex puts the values of each vertex next to each other.
func byVertex(columns []column.Column, form column.Form) column.Column {
	vertices := columns[0].Len()
	table := form.Make(vertices * len(columns))
	parallel.For(vertices, func(from, to int) {
		for c, values := range columns {
			for v := from; v < to; v++ {
				table.Set(v*len(columns)+c, values.At(v))
			}
		}
	})
	return table
}

// surveyor picks landmarks in the largest component and measures from them.
type surveyor struct {
	driver     *driver.Driver
	config     driver.Config
	directions []*graph.Graph // the graph, and its reverse unless that is the same
	distances  []float64      // of the last search
	// spread sums the logarithms of each vertex's distances from the landmarks.
	// Taking its maximum spaces them around the rim, where they bound best.
	spread []float32
	// limit is the greatest distance that is stored. Sums up to it are exact.
	limit float64
}

// findRim searches from the middle of the graph, and returns the first landmark.
func (s *surveyor) findRim(ctx context.Context) (uint32, error) {
	start := busiest(layout.Of(s.directions[0]))
	var rim float64
	for _, direction := range s.directions {
		if err := s.measure(ctx, direction, start); err != nil {
			return 0, err
		}
		rim = max(rim, slices.Max(s.distances))
	}
	first := s.furthest()
	s.roundWeights(rimsAcross * rim)
	for v, spread := range s.spread { // Keep only what was found unreachable.
		if !math.IsInf(float64(spread), -1) {
			s.spread[v] = 0
		}
	}
	return first, nil
}

// roundWeights rounds the real weights that the landmarks measure down to multiples
// of a power of two, so that sums up to reach are exact. A bound is the difference
// of two such sums, and their rounding could exceed the whole of a short path. Whole
// weights need only the limit.
func (s *surveyor) roundWeights(reach float64) {
	g := layout.Of(s.directions[0])
	if !g.Profile.Weights.Fractional {
		s.limit = layout.MaxExact
		return
	}
	_, exponent := math.Frexp(reach)
	unit := math.Ldexp(1, max(exponent-52, -1022))
	s.limit = unit * layout.MaxExact
	g = g.Folded()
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
	g.Out = round(g.Out)
	if g.Directed {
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

// measure fills s.distances from a landmark, with the greatest for no path.
func (s *surveyor) measure(ctx context.Context, g *graph.Graph, mark uint32) error {
	var search driver.Search
	if err := search.Init(s.driver, g, s.config); err != nil {
		return err
	}
	tree, err := search.Tree(ctx, solver.End{{Vertex: mark}}, false)
	if err != nil {
		return err
	}
	var greatest float64
	for v := range tree.Reached() {
		greatest = max(greatest, tree.Distance(v))
	}
	parallel.For(len(s.distances), func(from, to int) {
		for v := from; v < to; v++ {
			d := tree.Distance(uint32(v))
			s.distances[v] = min(d, greatest, s.limit)
			if d > greatest {
				d = 0 // A vertex that is cut off would make a poor landmark.
			}
			s.spread[v] += float32(math.Log(d))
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

// busiest returns a vertex from which much of the graph can be
// reached: of those in its largest strong component, the one with most ways
// through it.
func busiest(g *layout.Graph) (best uint32) {
	sizes := g.StrongSizes()
	var most uint64
	for v := range uint32(g.Vertices) {
		ways := uint64(g.Out.Degree(v)) * uint64(g.In.Degree(v))
		if sizes[v] > sizes[best] || sizes[v] == sizes[best] && ways > most {
			best, most = v, ways
		}
	}
	return best
}
