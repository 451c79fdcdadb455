package choice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// pathsAtOnce bounds the memory of the paths that wait to be added up.
const pathsAtOnce = 1 << 11

// Loads adds up the trips along each arc. An index counts them on its shortcuts if it
// can. Otherwise their paths are found a few at a time, and dropped once they are added.
type Loads struct {
	solver  *Solver
	arcs    solver.ArcLoads
	indexed solver.Loads // nil until an index has taken over
}

// Loads returns an empty count. The call must have Options.Paths.
func (s *Solver) Loads() *Loads { return &Loads{solver: s, arcs: solver.NewArcLoads(s.layout)} }

// Add is that of solver.Loads.
func (l *Loads) Add(ctx context.Context, sources, targets *solver.Ends, counts []float64) (trips []solver.Trip, err error) {
	s := l.solver
	if l.indexed == nil && s.config.Mode != Never {
		found, err := s.prepare(ctx, work{sources: sources, targets: targets})
		if err != nil {
			return nil, err
		}
		if counter, canCount := s.index.(solver.LoadCounter); found && canCount {
			l.indexed = counter.Loads()
		}
	}
	if l.indexed == nil {
		return l.addPaths(ctx, sources, targets, counts)
	}
	err = s.onIndex(ctx, func(ctx context.Context) (err error) {
		trips, err = l.indexed.Add(ctx, sources, targets, counts)
		return err
	})
	return trips, err
}

func (l *Loads) addPaths(ctx context.Context, sources, targets *solver.Ends, counts []float64) ([]solver.Trip, error) {
	options := l.solver.config.Search.Options
	trips := make([]solver.Trip, len(counts))
	for some := range slices.Chunk(l.sharingOrder(sources, targets), pathsAtOnce) {
		from, to := solver.NewEnds(len(some)), solver.NewEnds(len(some))
		for _, i := range some {
			from.Add(sources.At(i)...)
			to.Add(targets.At(i)...)
		}
		answers := solver.NewAnswers(len(some), options)
		if err := l.solver.Pairs(ctx, from, to, answers, nil); err != nil {
			return nil, err
		}
		for j, i := range some {
			trips[i].Distance = math.Inf(1)
			if path := answers.Paths[j]; answers.Distances[j] < options.Limit {
				trips[i] = solver.Trip{Distance: answers.Distances[j], Start: path.Start, Finish: path.Last()}
				l.addPath(path, counts[i])
			}
		}
	}
	return trips, nil
}

func (l *Loads) addPath(path *solver.Path, count float64) {
	tail := path.Start
	for _, hop := range path.Hops {
		*l.arcs.At(tail, hop) += count
		tail = hop.Vertex
	}
}

// sharingOrder puts together the trips that one search can answer: those with the same
// source, or with the same target if there are fewer of those.
func (l *Loads) sharingOrder(sources, targets *solver.Ends) []int {
	shared, vertices := sources, l.solver.layout.Vertices
	if countDistinct(targets, vertices) < countDistinct(sources, vertices) {
		shared = targets
	}
	order := make([]int, shared.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return slices.CompareFunc(shared.At(a), shared.At(b), func(a, b solver.Seed) int { return cmp.Compare(a.Vertex, b.Vertex) })
	})
	return order
}

// Finish returns the loads of all the trips. The Loads is then spent.
func (l *Loads) Finish(ctx context.Context) (solver.ArcLoads, error) {
	if l.indexed == nil {
		return l.arcs, nil
	}
	return l.arcs, l.solver.onIndex(ctx, func(ctx context.Context) error {
		return l.indexed.Finish(ctx, func(tail uint32, arc solver.Hop, load float64) { *l.arcs.At(tail, arc) += load })
	})
}
