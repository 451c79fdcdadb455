package labels

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// answersPerItem makes an item of a team's work about 100 µs long.
const answersPerItem = 512

// Solver returns a solver that answers from the labels, on team. Its Tree returns
// errors.ErrUnsupported: one search is faster than reading every label.
func (x *Index) Solver(team pool.Team, options solver.Options) solver.Solver {
	switch x.sides[forward].distances.Form() {
	case column.Uint8:
		return newSolver[uint8](x, team, options)
	case column.Uint16:
		return newSolver[uint16](x, team, options)
	case column.Uint32:
		return newSolver[uint32](x, team, options)
	default:
		return newSolver[float64](x, team, options)
	}
}

// labelSolver is the Solver of an Index whose distances are of type N.
type labelSolver[N column.Number] struct {
	index             *Index
	team              pool.Team
	options           solver.Options
	forward, backward typedSide[N]
}

func newSolver[N column.Number](x *Index, team pool.Team, options solver.Options) *labelSolver[N] {
	return &labelSolver[N]{x, team, options, typed[N](x.sides[forward]), typed[N](x.sides[len(x.sides)-1])}
}

// Pairs never calls ready, as a whole list takes less time than writing it does.
func (s *labelSolver[N]) Pairs(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, _ func(int)) error {
	return s.share(ctx, sources.Len(), answersPerItem, func(q *query[N], from, to int) error {
		for i := from; i < to; i++ {
			if (i-from)%prefetchGroup == 0 {
				ahead := min(i+prefetchGroup, to)
				s.forward.prefetch(sources, i, ahead)
				s.backward.prefetch(targets, i, ahead)
			}
			q.start(sources.At(i))
			if err := q.answer(targets.At(i), out, i); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *labelSolver[N]) Nearest(ctx context.Context, source solver.End, targets *solver.Ends, k int, out *solver.Answers) error {
	count := targets.Len()
	err := s.share(ctx, count, answersPerItem, func(q *query[N], from, to int) error {
		q.start(source)
		for i := from; i < to; i++ {
			out.Distances[i] = q.meet(targets.At(i)).distance
		}
		return nil
	})
	if err != nil || !s.tracing() || count == 0 {
		return err
	}
	// A path costs far more than a distance, so only the nearest get one.
	sorted := slices.Sorted(slices.Values(out.Distances[:count]))
	farthest := sorted[min(max(k, 1), count)-1]
	return s.share(ctx, count, answersPerItem, func(q *query[N], from, to int) error {
		q.start(source)
		for i := from; i < to; i++ {
			target := targets.At(i)
			if out.Distances[i] > farthest {
				target = nil
			}
			if err := q.answer(target, out, i); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *labelSolver[N]) Tree(context.Context, solver.End, bool) (solver.Tree, error) {
	return nil, fmt.Errorf("hub labels give no trees: %w", errors.ErrUnsupported)
}

// tracing reports whether answers need their paths.
func (s *labelSolver[N]) tracing() bool { return s.options.Paths || s.options.Lengths }

// share cuts count answers into ranges of the given size, and has the team work
// on each with a query of its own.
func (s *labelSolver[N]) share(ctx context.Context, count, size int, work func(q *query[N], from, to int) error) error {
	defer runtime.KeepAlive(s.index) // The arrays may be in a mapped file.
	return s.team.Each(ctx, (count+size-1)/size, func(_, item int) error {
		q := query[N]{labelSolver: s, scratch: s.index.takeScratch()}
		if err := work(&q, item*size, min((item+1)*size, count)); err != nil {
			return err
		}
		q.start(nil)
		s.index.scratch.Put(q.scratch)
		return nil
	})
}

// scratch is the memory of one query.
type scratch struct {
	// toHub has the distance from the source to each hub of its label, and +Inf
	// for every other.
	toHub []float64
	// places has, for each vertex of the path being traced, its place there plus
	// 1, and 0 for every other. It is made for the first path.
	places   []uint32
	up, down []uint32
}

func (x *Index) takeScratch() *scratch {
	if s, ok := x.scratch.Get().(*scratch); ok {
		return s
	}
	return &scratch{toHub: slices.Repeat([]float64{math.Inf(1)}, x.graph.Vertices)}
}
