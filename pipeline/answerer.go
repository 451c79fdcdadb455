package pipeline

import (
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// rounding is more than the relative error of a sum of real weights.
const rounding = 1e-12

var errForeign = fmt.Errorf("%w: it is not from the engine's graph, or was added to another version", graph.ErrUnknownVertex)

// answerer turns what a solver found into results. It never changes.
type answerer struct {
	network
	options solver.Options
	capped  bool
	maxCost float64
}

func (a *answerer) checkVertices(vertices ...graph.Vertex) error {
	for _, v := range vertices {
		if !a.has(v) {
			return errForeign
		}
	}
	return nil
}

// trivial answers a pair that needs no solver, and reports whether it is one.
func (a *answerer) trivial(p Pair) (Result, bool) {
	switch {
	case !a.has(p.Source) || !a.has(p.Target):
		return failed(p, errForeign), true
	case p.Source == p.Target:
		r := Result{Source: p.Source, Target: p.Target, Status: OK}
		if a.options.Paths {
			r.Path, r.Edges = []graph.Vertex{p.Source}, []int{}
		}
		return r, true
	case !a.connected(p.Source, p.Target):
		return unreachable(p), true
	}
	return Result{}, false
}

func unreachable(p Pair) Result {
	return Result{Source: p.Source, Target: p.Target, Distance: math.Inf(1), Status: Unreachable}
}

func failed(p Pair, err error) Result {
	return Result{Source: p.Source, Target: p.Target, Distance: math.NaN(), Err: err}
}

// overCap reports whether a distance is beyond WithMaxCost. Real sums get the
// benefit of their rounding.
func (a *answerer) overCap(distance float64) bool {
	if a.fractional() || distance != math.Floor(distance) {
		return a.capped && distance > a.maxCost*(1+rounding)
	}
	return a.capped && distance > a.maxCost
}

// overflows reports whether a sum of whole numbers is too large to be exact.
func (a *answerer) overflows(distance float64) bool {
	return distance >= layout.MaxExact && !math.IsInf(distance, 1) && !a.fractional()
}

// fractional reports whether some weight, or the cost of some turn, is not a whole number.
func (a *answerer) fractional() bool {
	return a.layout.Profile.Weights.Fractional || a.roads.Routing.Profile.Weights.Fractional
}

// mayOverflow reports whether any path could be long enough to overflow.
func (a *answerer) mayOverflow() bool {
	routing := a.roads.Routing
	return a.overflows(routing.Profile.Weights.Max * float64(routing.Vertices+2)) // Each end may add a segment.
}

// answer returns the result of a pair, which the solver answered as number i.
func (a *answerer) answer(p Pair, answers *solver.Answers, i int) Result {
	if r, trivial := a.trivial(p); trivial {
		return r
	}
	return a.leg(place(p.Source), place(p.Target), answers, i)
}

// leg is answer for two places that are in the graph.
func (a *answerer) leg(source, target turns.Place, answers *solver.Answers, i int) Result {
	direct := a.roads.Direct(source, target)
	isDirect := direct.Weight <= answers.Distances[i]
	r := a.result(Pair{graph.Vertex(source.Ref), graph.Vertex(target.Ref)}, min(direct.Weight, answers.Distances[i]))
	switch {
	case r.Status != OK:
	case a.options.Paths && isDirect:
		a.addPath(&r, a.roads.Walk(source, target, nil))
	case a.options.Paths:
		a.addPath(&r, a.roads.Walk(source, target, answers.Paths[i]))
	case a.options.Lengths && isDirect:
		r.Length = direct.Length
	case a.options.Lengths:
		r.Length = answers.Lengths[i]
	}
	return r
}

// result returns the answer to a pair at some distance, without its path.
func (a *answerer) result(p Pair, distance float64) Result {
	r := Result{Source: p.Source, Target: p.Target, Distance: distance, Status: OK}
	switch {
	case a.overCap(distance):
		r.Distance, r.Status = math.Inf(1), OverMaxCost
	case math.IsInf(distance, 1):
		r.Status = Unreachable
	case a.overflows(distance), math.IsNaN(distance): // A matrix marks an overflow with NaN.
		return failed(p, ErrOverflow)
	}
	return r
}
