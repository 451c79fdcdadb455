package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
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
//
// A trip may turn round at a stop, but a stop does not lift a turn restriction.
func (e *Engine) Trip(ctx context.Context, stops [][]graph.Vertex, options ...Option) (Trip, error) {
	if err := checkStops(stops); err != nil {
		return Trip{}, err
	}
	c, err := e.begin(ctx, options, workload{})
	if err != nil {
		return Trip{}, err
	}
	if err := c.checkVertices(slices.Concat(stops...)...); err != nil {
		return Trip{}, err
	}
	visits := c.visits(stops)
	answers, err := c.answerLegs(ctx, visits)
	if err != nil {
		return Trip{}, err
	}
	best := make([]*tripEnd, len(visits[0]))
	answered := 0
	for i, stop := range visits[1:] {
		next := make([]*tripEnd, len(stop))
		for j, target := range stop {
			for k, source := range visits[i] {
				leg := c.tripLeg(source, target, answers, answered)
				answered++
				if leg.Err != nil {
					return Trip{}, leg.Err
				}
				next[j] = better(next[j], best[k].then(leg))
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

func checkStops(stops [][]graph.Vertex) error {
	if len(stops) < 2 {
		return fmt.Errorf("%w: a trip needs at least two stops", ErrBadOption)
	}
	if i := slices.IndexFunc(stops, func(stop []graph.Vertex) bool { return len(stop) == 0 }); i >= 0 {
		return fmt.Errorf("%w: stop %d has no vertex", ErrBadOption, i+1)
	}
	return nil
}

// visits returns the ways in which a trip can make each of its stops.
func (c *call) visits(stops [][]graph.Vertex) [][]turns.Place {
	visits := make([][]turns.Place, len(stops))
	for i, stop := range stops {
		if i == 0 || i == len(stops)-1 {
			visits[i] = places(stop)
			continue
		}
		for _, v := range stop {
			visits[i] = append(visits[i], c.roads.Visits(layout.Ref(v))...)
		}
	}
	return visits
}

// answerLegs answers every way to go from one stop to the next: stop by stop, then by
// target, then by source.
func (c *call) answerLegs(ctx context.Context, visits [][]turns.Place) (*solver.Answers, error) {
	var sources, targets solver.Ends
	for i, stop := range visits[1:] {
		for _, target := range stop {
			for _, source := range visits[i] {
				c.addSource(&sources, source)
				c.addTarget(&targets, target)
			}
		}
	}
	answers := solver.NewAnswers(sources.Len(), c.options)
	return answers, c.solver.Pairs(ctx, &sources, &targets, answers, nil)
}

func (c *call) tripLeg(source, target turns.Place, answers *solver.Answers, i int) Result {
	p := Pair{graph.Vertex(source.Ref), graph.Vertex(target.Ref)}
	if !c.connected(p.Source, p.Target) {
		return unreachable(p)
	}
	return c.leg(source, target, answers, i)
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
