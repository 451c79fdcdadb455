package hierarchy

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// tripsPerRound bounds the routes that wait to be added up.
const tripsPerRound = 1 << 14

// shortcutLoads is a solver.Loads. A trip is added to the few shortcuts of its route,
// and each shortcut hands its total down once, at the end. It takes 16 bytes a shortcut.
type shortcutLoads[W lane] struct {
	*query[W]
	loads  [2][]float64 // by direction, then by shortcut
	routes [][]leg      // of the trips in one round
}

// leg is one shortcut of a route.
type leg struct {
	shortcut  uint32
	direction uint8
}

// Loads implements solver.LoadCounter.
func (q *query[W]) Loads() solver.Loads {
	tracer := *q
	tracer.carrying, tracer.options.Lengths = q.numbers.lengths, true // Lengths choose between routes that tie.
	l := &shortcutLoads[W]{query: &tracer}
	for d := range l.loads {
		l.loads[d] = make([]float64, len(q.Heads))
	}
	return l
}

func (l *shortcutLoads[W]) Add(ctx context.Context, sources, targets *solver.Ends, counts []float64) ([]solver.Trip, error) {
	trips := make([]solver.Trip, len(counts))
	for start := 0; start < len(trips); start += tripsPerRound {
		size := min(tripsPerRound, len(trips)-start)
		l.routes = slices.Grow(l.routes[:0], size)[:size]
		err := l.eachEnd(ctx, size, func(w *workspace[W], _, i int) (err error) {
			trips[start+i], err = l.follow(ctx, w, sources.At(start+i), targets.At(start+i), &l.routes[i])
			return err
		})
		if err != nil {
			return nil, err
		}
		// Adding in the order of the trips gives the same rounding with any team.
		for i, legs := range l.routes {
			for _, leg := range legs {
				l.loads[leg.direction][leg.shortcut] += counts[start+i]
			}
		}
	}
	return trips, nil
}

// follow writes the shortcuts of one trip to legs.
func (l *shortcutLoads[W]) follow(ctx context.Context, w *workspace[W], source, target solver.End, legs *[]leg) (solver.Trip, error) {
	*legs = (*legs)[:0]
	best, err := l.route(ctx, w, source, target, true)
	if err != nil || best.distance >= l.options.Limit {
		return solver.Trip{Distance: math.Inf(1)}, err
	}
	stops, err := w.trace(best)
	if err != nil {
		return solver.Trip{}, err
	}
	*legs = slices.Grow(*legs, len(stops))
	for i, to := range stops[1:] {
		tail, head, d := shortcutBetween(stops[i], to)
		place, _ := l.Place(tail, head)
		*legs = append(*legs, leg{l.First[tail] + uint32(place), uint8(d)})
	}
	return solver.Trip{Distance: best.distance, Start: l.Vertex[best.from], Finish: l.Vertex[best.to]}, nil
}

func (l *shortcutLoads[W]) Finish(ctx context.Context, visit func(tail uint32, arc solver.Hop, load float64)) error {
	const rowsBetweenChecks = 1 << 12
	// The halves of a shortcut have a lower tail, so they come later.
	for r := l.Vertices() - 1; r >= 0; r-- {
		if r%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for d, loads := range l.loads {
			for place, load := range loads[l.First[r]:l.First[r+1]] {
				if load != 0 && !l.handDown(uint32(r), place, direction(d), load, visit) {
					return errNoPath
				}
			}
		}
	}
	return nil
}

// handDown adds the load of a shortcut to its two halves, or visits its arc. It
// reports whether there were any.
func (l *shortcutLoads[W]) handDown(tail uint32, place int, d direction, load float64, visit func(uint32, solver.Hop, float64)) bool {
	head := l.HeadsOf(tail)[place]
	from, to := tail, head
	if d == down {
		from, to = head, tail
	}
	middle := l.sides[d].middles(tail)[place]
	if middle == none {
		edge := l.bestArc(tail, head, d).number
		if edge != none {
			visit(l.Vertex[from], solver.Hop{Vertex: l.Vertex[to], Edge: edge}, load)
		}
		return edge != none
	}
	first, hasFirst := l.Place(middle, from)
	second, hasSecond := l.Place(middle, to)
	if !hasFirst || !hasSecond {
		return false
	}
	l.loads[down][int(l.First[middle])+first] += load
	l.loads[up][int(l.First[middle])+second] += load
	return true
}
