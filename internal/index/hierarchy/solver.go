package hierarchy

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Solver is all that an index can answer.
type Solver interface {
	solver.Solver
	solver.CloseFinder
	solver.LoadCounter
}

// query is one call's use of a metric.
type query[W lane] struct {
	*metric[W]
	team    pool.Team
	options solver.Options
	// carrying is set for paths too, since lengths choose between paths that tie.
	carrying bool
}

func (m *metric[W]) solver(team pool.Team, options solver.Options) Solver {
	return &query[W]{m, team, options, m.numbers.lengths && (options.Lengths || options.Paths)}
}

// Pairs in one item of parallel work, which then takes some hundred microseconds.
const (
	distancesPerItem = 128
	pathsPerItem     = 8
)

// Pairs implements solver.Solver.
func (q *query[W]) Pairs(ctx context.Context, sources, targets *solver.Ends, out *solver.Answers, ready func(count int)) error {
	if sources.Len() == 1 && ctx.Err() == nil { // A lone pair takes no longer than setting up a team would.
		w := q.acquire(q.carrying)
		defer w.release()
		return q.answer(ctx, w, sources.At(0), targets.At(0), out, 0)
	}
	return q.eachPair(ctx, sources.Len(), ready, func(w *workspace[W], _, i int) error {
		return q.answer(ctx, w, sources.At(i), targets.At(i), out, i)
	})
}

// task is the work on the pair or the end with the number i.
type task[W lane] func(w *workspace[W], member, i int) error

// eachEnd runs a task, in parallel, for each number below count.
func (q *query[W]) eachEnd(ctx context.Context, count int, work task[W]) error {
	return q.each(ctx, count, distancesPerItem, nil, work)
}

// eachPair is eachEnd for tasks that may find a path. It tells ready, if that is not
// nil, how many of the first are done.
func (q *query[W]) eachPair(ctx context.Context, count int, ready func(count int), work task[W]) error {
	if q.options.Paths {
		return q.each(ctx, count, pathsPerItem, ready, work)
	}
	return q.each(ctx, count, distancesPerItem, ready, work)
}

func (q *query[W]) each(ctx context.Context, count, size int, ready func(count int), work task[W]) error {
	items := (count + size - 1) / size
	progress := prefix{done: make([]bool, items)}
	return q.team.Each(ctx, items, func(member, item int) error {
		w := q.acquire(q.carrying)
		defer w.release()
		for i := item * size; i < min((item+1)*size, count); i++ {
			if err := work(w, member, i); err != nil {
				return err
			}
		}
		if ready != nil {
			progress.finish(item, func(items int) { ready(min(items*size, count)) })
		}
		return nil
	})
}

// prefix follows how many of the first items are done.
type prefix struct {
	sync.Mutex
	done  []bool
	count int
}

// finish notes that an item is done, and calls grown if that makes the prefix longer.
func (p *prefix) finish(item int, grown func(count int)) {
	p.Lock()
	defer p.Unlock()
	p.done[item] = true
	if item != p.count {
		return
	}
	for p.count < len(p.done) && p.done[p.count] {
		p.count++
	}
	grown(p.count)
}

// Nearest implements solver.Solver. Every distance is cheap, so it finds them all,
// and then the paths of the nearest alone.
func (q *query[W]) Nearest(ctx context.Context, source solver.End, targets *solver.Ends, k int, out *solver.Answers) error {
	sources := solver.NewEnds(1)
	sources.Add(source...)
	withoutPaths := *q
	withoutPaths.options.Paths = false
	err := newTable(&withoutPaths, targets).Rows(ctx, sources, out)
	if err != nil || !q.options.Paths || targets.Len() == 0 {
		return err
	}
	sorted := slices.Sorted(slices.Values(out.Distances[:targets.Len()]))
	furthest := sorted[max(min(k, len(sorted)), 1)-1]
	return q.eachPair(ctx, targets.Len(), nil, func(w *workspace[W], _, i int) error {
		if out.Distances[i] > furthest {
			out.Distances[i], out.Paths[i] = math.Inf(1), nil
			return nil
		}
		return q.answer(ctx, w, source, targets.At(i), out, i)
	})
}
