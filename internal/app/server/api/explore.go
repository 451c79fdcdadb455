package api

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The routes here serve only the page, and are no part of the API. They speak of the
// indexes by which its drawing knows the vertices.

type vertexLookup struct {
	IDs     []string `json:"ids,omitempty"`
	Indexes []uint32 `json:"indexes,omitempty"`
}

// lookUp returns the index of each id, or -1 if it is unknown, and the id of each index.
func (s *handlers) lookUp(_ context.Context, in *body[vertexLookup]) (*body[foundVertices], error) {
	r := &in.Body
	if err := s.CheckPairs(int64(len(r.IDs)+len(r.Indexes)), "vertices"); err != nil {
		return nil, err
	}
	q := s.Begin()
	defer runtime.KeepAlive(q.Graph)
	arrays := layout.Of(q.Graph)
	var found foundVertices
	for _, id := range r.IDs {
		index := -1
		if place, err := q.Find(id); err == nil {
			index = int(layout.Ref(place.Vertex).Index())
		}
		found.Indexes = append(found.Indexes, index)
	}
	for i, index := range r.Indexes {
		if int(index) >= arrays.Vertices {
			return nil, invalid(fmt.Sprintf("body.indexes[%d]", i), graph.ErrUnknownVertex)
		}
		found.IDs = append(found.IDs, arrays.ID(index))
	}
	return &body[foundVertices]{found}, nil
}

type foundVertices struct {
	IDs     []string `json:"ids"`
	Indexes []int    `json:"indexes"`
}

type exploreRequest struct {
	Stops []Place `json:"stops" minItems:"2" nullable:"false"`
	Conditions
	Choice
}

// exploration is how one algorithm, or the index, answered a route.
type exploration struct {
	Legs []Answer `json:"legs"`
	// Runs holds a first index, a count and the sides, for each run of vertices
	// that the same sides reached: 1 is the source's, 2 the target's, 3 both.
	Runs    []int   `json:"runs"`
	Reached int     `json:"reached"`
	Seconds float64 `json:"seconds"`
	Solver  string  `json:"solver"` // as in pipeline.Stats
}

// explore answers twice. The first run is watched, or waits for the index to be built;
// so only the second is timed.
func (s *handlers) explore(ctx context.Context, in *body[exploreRequest]) (*body[exploration], error) {
	r := &in.Body
	if err := s.CheckPaths(len(r.Stops)-1, "legs"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, Detail{}, r.Choice)
	stops := q.places("body.stops", r.Stops)
	if q.err != nil {
		return nil, q.err
	}

	var e exploration
	var reached area
	var watch []pipeline.Option
	if r.Algorithm != "" {
		watch = append(watch, pipeline.WithExtension(&driver.Extension{Network: reached.use, Explored: reached.add}))
	}
	if _, err := q.legByLeg(ctx, stops, watch...); err != nil {
		return nil, err
	}
	e.Runs, e.Reached = reached.runs()

	var stats pipeline.Stats
	start := time.Now()
	legs, err := q.legByLeg(ctx, stops, pipeline.WithPaths(), pipeline.WithStats(&stats))
	if err != nil {
		return nil, err
	}
	e.Seconds = time.Since(start).Seconds()
	e.Solver = stats.Algorithm
	for i := range legs {
		legs[i].Line = q.Line(&legs[i].Result)
	}
	e.Legs = q.answers(legs)
	return &body[exploration]{e}, nil
}

// legByLeg asks for each leg by itself, so that each search has one source and one target.
func (q *query) legByLeg(ctx context.Context, stops []service.Place, options ...pipeline.Option) ([]service.Row, error) {
	run := *q.Query
	run.Options = slices.Concat(q.Options, options)
	var legs []service.Row
	for i := range stops[1:] {
		route, err := run.Route(ctx, service.Stops(stops[i:i+2]))
		if err != nil {
			return nil, err
		}
		legs = append(legs, route.Legs...)
	}
	return legs, nil
}

// area collects the vertices that searches gave a label.
type area struct {
	mutex   sync.Mutex
	network *turns.Network
	sides   []uint8 // by the index of a routing vertex
}

// use takes the network of a leg, which is the same for all.
func (a *area) use(network *turns.Network) {
	if a.network == nil {
		a.network = network
		a.sides = make([]uint8, network.Routing.Vertices)
	}
}

func (a *area) add(page messages.Page) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for v := page.First; v < min(page.First+page.Count, uint32(len(a.sides))); v++ {
		if !math.IsInf(page.Labels[v%messages.PageSize].Distance(), 1) {
			a.sides[v] |= 1 << (page.Search % 2)
		}
	}
}

// runs are long, since vertices that are close have close indexes.
func (a *area) runs() (runs []int, reached int) {
	if a.network == nil {
		return nil, 0
	}
	sides := a.network.Spread(a.sides)
	for v, side := range sides {
		if side == 0 {
			continue
		}
		reached++
		if v > 0 && sides[v-1] == side {
			runs[len(runs)-2]++
		} else {
			runs = append(runs, v, 1, int(side))
		}
	}
	return runs, reached
}
