package pipeline

import (
	"context"
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Trip is a route through several stops.
type Trip struct {
	// Distance is the total of the legs, and +Inf unless Status is OK.
	Distance float64
	// Status is OK, or that of the first leg that is not.
	Status Status
	Legs   []Result
}

// Trip visits two or more stops in the order given. A stop is a set of
// alternatives, most often of one vertex; the trip takes those that make the
// total least. If no choice connects every stop, it has as few broken legs as
// can be. WithMaxCost applies to each leg.
func (e *Engine) Trip(ctx context.Context, stops [][]graph.Vertex, options ...Option) (Trip, error) {
	if len(stops) < 2 {
		return Trip{}, fmt.Errorf("%w: a trip needs at least two stops", ErrBadOption)
	}
	var pairs []Pair
	for i, stop := range stops {
		if len(stop) == 0 {
			return Trip{}, fmt.Errorf("%w: stop %d has no vertex", ErrBadOption, i+1)
		}
		for j := 0; i > 0 && j < len(stop); j++ {
			for _, source := range stops[i-1] {
				pairs = append(pairs, Pair{source, stop[j]})
			}
		}
	}
	c, err := e.begin(ctx, options, workload{})
	if err != nil {
		return Trip{}, err
	}
	answers := solver.NewAnswers(len(pairs), c.options)
	if err := c.answerPairs(ctx, pairs, answers, nil); err != nil {
		return Trip{}, err
	}
	best, i := make([]*tripEnd, len(stops[0])), 0
	for _, stop := range stops[1:] {
		next := make([]*tripEnd, len(stop))
		for j := range stop {
			for _, before := range best {
				leg := c.answer(pairs[i], answers, i)
				i++
				if leg.Err != nil {
					return Trip{}, leg.Err
				}
				next[j] = better(next[j], before.then(leg))
			}
		}
		best = next
	}
	var end *tripEnd
	for _, candidate := range best {
		end = better(end, candidate)
	}
	if end.broken == 0 && c.overflows(end.distance) {
		return Trip{}, ErrOverflow
	}
	return end.trip(len(stops) - 1), nil
}

// tripEnd is the last leg of the best trip to some alternative. A nil *tripEnd
// is a trip that has not begun.
type tripEnd struct {
	leg      Result
	before   *tripEnd
	broken   int     // legs without a path
	distance float64 // of the others
}

func (t *tripEnd) then(leg Result) *tripEnd {
	next := &tripEnd{leg: leg, before: t}
	if t != nil {
		next.broken, next.distance = t.broken, t.distance
	}
	if leg.Status == OK {
		next.distance += leg.Distance
	} else {
		next.broken++
	}
	return next
}

func better(a, b *tripEnd) *tripEnd {
	if a == nil || b.broken < a.broken || b.broken == a.broken && b.distance < a.distance {
		return b
	}
	return a
}

func (t *tripEnd) trip(legs int) Trip {
	trip := Trip{Distance: t.distance, Status: OK, Legs: make([]Result, legs)}
	for ; t != nil; t = t.before {
		legs--
		trip.Legs[legs] = t.leg
		if t.leg.Status != OK {
			trip.Distance, trip.Status = math.Inf(1), t.leg.Status
		}
	}
	return trip
}
