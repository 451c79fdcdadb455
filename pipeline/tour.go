package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/engine/tour"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

const (
	// maxExactStops is the most stops whose every order is weighed.
	maxExactStops = 12
	// maxTourVertices bounds the alternatives of all stops together, whose table takes 32 MB.
	maxTourVertices = 2 * tour.MaxStops
)

// Tour is a trip whose stops the engine has put in order.
type Tour struct {
	Trip
	// Order lists the stops as they are visited, by their positions in the call, from 0.
	Order []int
	// Exact says that no order is shorter. It is false unless Status is OK.
	Exact bool
	// CutOff lists the stops that keep Status from being OK, likewise by their positions.
	CutOff []int
}

// Tour is Trip in the best order that it can find. The first stop stays first and the
// last stays last: for a round trip, give the first again at the end, where it does not
// count as a stop. Up to 12 stops, the order is the best there is. For more, up to 1,000,
// it comes from a local search, which always gives the same order for the same distances.
func (e *Engine) Tour(ctx context.Context, stops [][]graph.Vertex, options ...Option) (Tour, error) {
	if err := checkStops(stops); err != nil {
		return Tour{}, err
	}
	count := len(stops)
	if slices.Equal(stops[0], stops[count-1]) {
		count--
	}
	if count > tour.MaxStops {
		return Tour{}, fmt.Errorf("%w: there are %d stops, and at most %d can be put in order", ErrBadOption, count, tour.MaxStops)
	}
	if vertices := len(slices.Concat(stops...)); vertices > maxTourVertices {
		return Tour{}, fmt.Errorf("%w: the stops have %d alternatives in all, and the limit is %d", ErrBadOption, vertices, maxTourVertices)
	}
	// The order and the legs are two calls, which must see one version.
	options = append([]Option{WithGraph(e.Graph())}, options...)
	c, table, err := e.legCosts(ctx, stops, options)
	if err != nil {
		return Tour{}, err
	}
	var t Tour
	if count <= maxExactStops {
		t.Order, err = table.Best(c.interrupted(ctx))
		t.Exact = t.Order != nil
	}
	if err == nil && !t.Exact {
		t.Order, err = table.Search(c.interrupted(ctx))
	}
	if err != nil {
		return Tour{}, err
	}
	ordered := make([][]graph.Vertex, len(stops))
	for i, stop := range t.Order {
		ordered[i] = stops[stop]
	}
	t.Trip, err = e.Trip(ctx, ordered, options...)
	if err != nil {
		return Tour{}, err
	}
	if t.Status != OK {
		t.blame(table)
	}
	return t, nil
}

// blame fills in CutOff. If no stop is at fault by itself, it lists those that the trip fails to reach.
func (t *Tour) blame(table *tour.Table) {
	t.CutOff = table.CutOff()
	if len(t.CutOff) > 0 {
		return
	}
	for i := range t.Legs {
		if t.Legs[i].Status != OK {
			t.CutOff = append(t.CutOff, t.Order[i+1])
		}
	}
}

// legCosts returns the cost from each way of making a stop to each other.
func (e *Engine) legCosts(ctx context.Context, stops [][]graph.Vertex, options []Option) (*call, *tour.Table, error) {
	distancesOnly := func(s *settings) { s.Paths, s.lengths = false, false }
	c, err := e.begin(ctx, append(slices.Clip(options), distancesOnly), workload{})
	if err != nil {
		return nil, nil, err
	}
	if err := c.checkVertices(slices.Concat(stops...)...); err != nil {
		return nil, nil, err
	}
	table := new(tour.Table)
	var visits []turns.Place
	for stop, ways := range c.visits(stops) {
		visits = append(visits, ways...)
		table.StopOf = append(table.StopOf, slices.Repeat([]int{stop}, len(ways))...)
	}
	table.Costs, err = c.distancesAmong(ctx, visits)
	return c, table, err
}

// distancesAmong returns a table row by row, with +Inf for what is over the cap.
func (c *call) distancesAmong(ctx context.Context, places []turns.Place) ([]float64, error) {
	var sources, targets solver.Ends
	for _, p := range places {
		c.addSource(&sources, p)
		c.addTarget(&targets, p)
	}
	columns, err := c.solver.Table(ctx, &targets)
	if err != nil {
		return nil, err
	}
	cells := solver.NewAnswers(len(places)*len(places), c.options)
	if err := columns.Rows(ctx, &sources, cells); err != nil {
		return nil, err
	}
	streets := c.roads.NewStreets(places, true)
	for i, source := range places {
		row := cells.Distances[i*len(places):][:len(places)]
		for _, j := range streets.AppendNear(nil, source) {
			row[j] = min(row[j], c.roads.Direct(source, places[j]).Weight)
		}
		for j := range row {
			if c.overCap(row[j]) {
				row[j] = math.Inf(1)
			}
		}
	}
	return cells.Distances, nil
}
