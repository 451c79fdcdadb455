// Package hierarchy answers shortest-path questions from a customizable
// contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).
//
// Building one has three steps. Package order ranks the vertices. Package chordal
// adds the shortcuts, and finds the elimination tree. Customizing then gives each
// shortcut the weight of the best path between its ends through lower vertices.
// Only that step reads weights, so only it is repeated or repaired after a change.
//
// Between any two vertices some shortest path goes up by shortcuts and then down.
// All that a vertex can reach on the way up are its ancestors in the tree, so its
// label is a plain vector: the distance to the ancestor at each depth. A distance
// is the least sum of two labels over their common ancestors. The labels of the
// highest few vertices, the transit vertices, are kept once they have been asked
// for, and any other label is a short walk and the minimum of a few of those.
//
// Among paths of one weight, the one with the least second quantity is chosen.
//
// An Index is immutable and belongs to one version of a graph. Any goroutine may
// use it. A Solver or a Bound serves one goroutine at a time.
package hierarchy

import (
	"context"
	"errors"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// ErrOtherTopology is the error of updating an index to a graph that has other
// vertices or edges. That takes a new Build.
var ErrOtherTopology = errors.New("the index is of a graph with other vertices or edges")

// Index is a hierarchy for one version of a graph.
type Index struct {
	graph  *layout.Graph
	shape  *shape
	metric anyMetric
}

// anyMetric is a metric, whichever its lanes.
type anyMetric interface {
	solver(team pool.Team, options solver.Options) Solver
	bound() lowerBound
	repaired(ctx context.Context, g *layout.Graph) (anyMetric, bool)
	detour(ctx context.Context, g *layout.Graph, source, target solver.End, options solver.Options, out *solver.Answers) (int, error)
	store(sections index.Sections)
	bytes() int64
	costs() Costs
}

// Costs is what work on an index is expected to take on one core.
type Costs struct {
	Pair      time.Duration // the distance between two vertices
	Cell      time.Duration // one cell of a large table
	Tree      time.Duration // the distances from one end to every vertex
	Customize time.Duration // an Update after every weight has changed
}

// Graph returns the version that the index answers for.
func (x *Index) Graph() *layout.Graph { return x.graph }

// Bytes returns the size that the index has once all its transit labels are made.
func (x *Index) Bytes() int64 { return x.shape.Bytes() + x.metric.bytes() }

// Costs returns the expected costs of using the index.
func (x *Index) Costs() Costs { return x.metric.costs() }

// Solver returns a solver that works on team.
func (x *Index) Solver(team pool.Team, options solver.Options) Solver {
	return x.metric.solver(team, options)
}

// Update returns the index of g, which is any version with the same Topology. It
// repairs what the changes touch if that is little, and otherwise customizes the
// whole hierarchy again. x stays as it is.
func (x *Index) Update(ctx context.Context, g *layout.Graph, team pool.Team) (*Index, error) {
	if g.Topology != x.graph.Topology {
		return nil, ErrOtherTopology
	}
	if repaired, ok := x.Repair(ctx, g); ok {
		return repaired, nil
	}
	return newIndex(ctx, g, x.shape, team)
}

// Repair is Update, but gives up rather than customize the whole hierarchy. It then
// has spent a small share of what that would take. The two indexes share all that
// did not change.
func (x *Index) Repair(ctx context.Context, g *layout.Graph) (*Index, bool) {
	if g.Topology != x.graph.Topology {
		return nil, false
	}
	repaired, ok := x.metric.repaired(ctx, g)
	if !ok {
		return nil, false
	}
	return &Index{g, x.shape, repaired}, true
}

// newIndex customizes a shape for the weights of g.
func newIndex(ctx context.Context, g *layout.Graph, s *shape, team pool.Team) (x *Index, err error) {
	x = &Index{graph: g, shape: s}
	if numbers := arithmeticFor(g); numbers.narrow() {
		x.metric, err = customize[uint32](ctx, g, s, numbers, team)
	} else {
		x.metric, err = customize[float64](ctx, g, s, numbers, team)
	}
	if err != nil {
		return nil, err
	}
	return x, nil
}
