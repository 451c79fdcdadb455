package hierarchy

import (
	"context"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// meetNanos is what it takes to join two labels that are in the cache.
const meetNanos = 80

// total is the best way between two ends so far, with the costs of their seeds.
type total struct{ distance, length float64 }

func noTotal() total { return total{distance: math.Inf(1)} }

// offer takes in one more way, and reports whether it is now the best.
func (t *total) offer(distance, length float64, slack minplus.Slack) bool {
	better := slack.Prefers(distance, length, t.distance, t.length) && !math.IsInf(distance, 1)
	if better {
		t.length = length
	}
	t.distance = min(t.distance, distance)
	return better
}

func (t total) write(out *solver.Answers, i int) {
	out.Distances[i] = t.distance
	if out.Lengths != nil {
		out.Lengths[i] = t.length
	}
}

// route is the best way between two ends: up from one rank to its ancestor at some
// depth, and down from there to another.
type route struct {
	total
	from, to uint32
	depth    int
}

// answer writes the answer from source to target as answer i.
func (q *query[W]) answer(ctx context.Context, w *workspace[W], source, target solver.End, out *solver.Answers, i int) (err error) {
	best, err := q.route(ctx, w, source, target, q.options.Paths)
	if err != nil {
		return err
	}
	best.write(out, i)
	if !q.options.Paths {
		return nil
	}
	out.Paths[i] = nil
	if best.distance <= q.options.Limit && !math.IsInf(best.distance, 1) {
		out.Paths[i], err = w.path(best)
	}
	return err
}

// route tries each seed of the source with each of the target. The route has its
// depth only if it is traced or lengths are carried.
func (q *query[W]) route(ctx context.Context, w *workspace[W], source, target solver.End, traced bool) (best route, err error) {
	if len(source) > 1 && len(target) > 1 && meetNanos*float64(len(source))*float64(len(target)) > q.sweepCost() {
		if target, err = q.nearestSeed(ctx, source, target); err != nil {
			return best, err
		}
	}
	best.total = noTotal()
	for _, start := range source {
		from := q.Rank[start.Vertex]
		forward := w.label(from, up, traced)
		for _, finish := range target {
			to := q.Rank[finish.Vertex]
			shared := q.Shared(from, to)
			if shared == 0 {
				continue
			}
			meeting := w.meet(forward, w.label(to, down, traced || len(source) > 1), shared, traced)
			distance := start.Cost + minplus.Widen(meeting.weight) + finish.Cost
			if best.offer(distance, start.Length+float64(meeting.length)+finish.Length, q.slack) {
				best.from, best.to = from, to
				best.depth = int(meeting.number)
			}
		}
	}
	return best, nil
}

// nearestSeed narrows a large target to the seed that a large source reaches best.
func (q *query[W]) nearestSeed(ctx context.Context, source, target solver.End) (solver.End, error) {
	var reached field
	if err := q.sweep(ctx, source, false, pool.Team{}, &reached); err != nil {
		return nil, err
	}
	_, best := q.best(&reached, target)
	return target[best : best+1], nil
}

// meet joins two labels over their shared depths. The number of the choice is the
// depth of the meeting, if it is traced or lengths are carried.
func (w *workspace[W]) meet(forward, backward vector[W], shared int, traced bool) choice[W] {
	best := choice[W]{weight: minplus.Meet(forward.Weights[:shared], backward.Weights), number: none}
	if !traced && !w.carrying || best.weight == minplus.Infinity[W]() {
		return best
	}
	most := W(float64(best.weight) * float64(w.slack))
	for depth := shared - 1; depth >= 0; depth-- {
		sum := forward.Weights[depth] + backward.Weights[depth]
		if sum > most {
			continue
		}
		length := forward.Length(depth) + backward.Length(depth)
		if best.number == none || length < best.length {
			best.length, best.number = length, uint32(depth)
		}
	}
	return best
}
