package osrm

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/steps"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

type routeResponse struct {
	Outcome
	Routes    []route    `json:"routes"`
	Waypoints []waypoint `json:"waypoints,omitempty"`
}

// Cost is what a route or a leg takes.
type Cost struct {
	Distance float64  `json:"distance" doc:"Metres"`
	Duration *float64 `json:"duration" doc:"Seconds; null if the graph's weights are metres"`
	Weight   float64  `json:"weight"`
}

type route struct {
	Cost
	WeightName string    `json:"weight_name"`
	Geometry   *geometry `json:"geometry,omitempty"`
	Legs       []leg     `json:"legs"`
}

type leg struct {
	Cost
	Summary    string      `json:"summary"`
	Steps      stepList    `json:"steps"`
	Annotation *annotation `json:"annotation,omitempty"`
}

type annotation struct {
	Nodes       []int64   `json:"nodes,omitzero" required:"false"`
	Distance    []float64 `json:"distance,omitzero" required:"false"`
	Duration    []float64 `json:"duration,omitzero" required:"false"`
	Weight      []float64 `json:"weight,omitzero" required:"false"`
	Speed       []float64 `json:"speed,omitzero" required:"false"`
	Datasources []int     `json:"datasources,omitzero" required:"false"`
}

func answerRoute(ctx context.Context, q *request) (response, error) {
	if len(q.points) < 2 {
		return nil, failf("InvalidOptions", "a route needs at least two coordinates")
	}
	if err := q.CheckPaths(len(q.points)-1, "legs"); err != nil {
		return nil, err
	}
	breaks := q.orAll(q.waypoints)
	if breaks[0] != 0 || breaks[len(breaks)-1] != len(q.points)-1 ||
		!slices.IsSorted(breaks) || len(slices.Compact(slices.Clone(breaks))) < len(breaks) {
		return nil, failf("InvalidValue", "waypoints must rise from the first coordinate to the last")
	}
	places, err := q.snap(q.orAll(nil))
	if err != nil {
		return nil, err
	}
	stops := service.Stops(places)
	for i := 1; q.straight && i < len(stops)-1; i++ {
		stops[i] = q.waysThrough(places[i])
	}
	q.Paths = true
	ways, err := q.waysBetween(ctx, stops)
	if err != nil {
		return nil, err
	}
	answer := new(routeResponse)
	for _, parts := range ways {
		if slices.ContainsFunc(parts, func(part pipeline.Result) bool { return part.Status != pipeline.OK }) {
			return nil, failf("NoRoute", "Impossible route between points")
		}
		r, err := q.route(parts, breaks)
		if err != nil {
			return nil, err
		}
		answer.Routes = append(answer.Routes, r)
	}
	for i := 0; i < len(breaks) && !q.skipWaypoints; i++ {
		answer.Waypoints = append(answer.Waypoints, q.waypoint(stops[breaks[i]][0]))
	}
	return answer, nil
}

// waysBetween returns the best route and any alternatives, each with a part from every stop to the next.
func (q *request) waysBetween(ctx context.Context, stops [][]service.Place) (ways [][]pipeline.Result, err error) {
	if q.alternatives == 0 || len(stops) > 2 { // OSRM too has alternatives only between two places.
		found, err := q.Route(ctx, stops)
		if err != nil {
			return nil, err
		}
		return append(ways, found.Trip.Legs), nil
	}
	rows, err := q.Alternatives(ctx, stops[0][0], stops[1][0], q.alternatives)
	for i := range rows {
		stops[0][0], stops[1][0] = rows[i].From, rows[i].To // They may have moved off an island.
		ways = append(ways, []pipeline.Result{rows[i].Result})
	}
	return ways, err
}

// route describes a way, with a leg between each two of the stops whose numbers are in breaks.
func (q *request) route(parts []pipeline.Result, breaks []int) (route, error) {
	r := route{WeightName: "duration", Geometry: q.overviewOf(parts)}
	if !q.Timed() {
		r.WeightName = "distance"
	}
	tolls := new(turns.Tolls) // Only steps need the real ones.
	if q.wantSteps {
		tolls = turns.NewTolls(layout.Of(q.Graph))
	}
	var weight, metres float64
	for i := range breaks[1:] {
		l, err := q.leg(parts[breaks[i]:breaks[i+1]], tolls)
		if err != nil {
			return r, err
		}
		r.Legs = append(r.Legs, l)
		metres += l.Distance
	}
	for i := range parts {
		weight += parts[i].Distance
	}
	r.Cost = q.cost(weight, metres)
	return r, nil
}

// waysThrough returns a place once for each direction in which it can be passed, so that
// a route leaves it as it arrived.
func (q *request) waysThrough(place service.Place) (alternatives []service.Place) {
	g, at := layout.Of(q.Graph), layout.Ref(place.Vertex)
	add := func(headed layout.Ref) {
		alternative := place
		alternative.Vertex = graph.Vertex(headed)
		alternatives = append(alternatives, alternative)
	}
	switch {
	case at.Edge() == 0:
		for arc := range q.Graph.Arcs(place.Vertex) {
			add(g.Along(at.Index(), layout.Ref(arc.Head).Index(), uint32(arc.Edge), 0, layout.Away))
		}
	case at.Heading() == layout.EitherWay:
		add(at.Headed(layout.Away))
		add(at.Headed(layout.Toward))
	}
	if alternatives == nil {
		add(at)
	}
	return alternatives
}

// joined returns consecutive legs as one.
func joined(legs []pipeline.Result) *pipeline.Result {
	whole := &pipeline.Result{Path: []graph.Vertex{legs[0].Source}}
	for _, l := range legs {
		whole.Path = append(whole.Path, l.Path[1:]...)
		whole.Edges = append(whole.Edges, l.Edges...)
		whole.Distance += l.Distance
	}
	return whole
}

func (q *request) cost(weight, metres float64) Cost {
	c := Cost{Distance: tenths(metres), Weight: tenths(weight)}
	if q.Timed() {
		c.Duration = new(c.Weight)
	}
	return c
}

// tenths rounds as OSRM does.
func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// leg describes the way from one waypoint to the next, which passes a stop between each two parts.
func (q *request) leg(parts []pipeline.Result, tolls steps.Tolls) (l leg, err error) {
	defer runtime.KeepAlive(q.Graph)
	var hops []steps.Hop
	for _, part := range parts {
		more, ok := steps.Trace(layout.Of(q.Graph), tolls, part.Path, part.Edges, part.Distance)
		if !ok {
			return l, errors.New("the route is not a path of the graph")
		}
		hops = append(hops, more...)
	}
	r := joined(parts)
	l = leg{Cost: q.cost(r.Distance, q.Metres(r)), Summary: q.summary(hops), Steps: []step{}}
	if q.wantSteps {
		l.Steps = q.steps(r, hops)
	}
	if len(q.annotations) > 0 {
		l.Annotation, err = q.annotate(r, hops)
	}
	return l, err
}

func (q *request) annotate(r *pipeline.Result, hops []steps.Hop) (a *annotation, err error) {
	column := func(kind string, known bool, value func(weight, metres float64) float64) []float64 {
		if !q.annotations[kind] || !known {
			return nil
		}
		values := make([]float64, len(r.Edges))
		for i := range values {
			values[i] = value(q.Segment(r, i))
		}
		return values
	}
	weight := func(weight, _ float64) float64 { return weight }
	a = &annotation{
		Weight:   column("weight", true, weight),
		Duration: column("duration", q.Timed(), weight),
		Distance: column("distance", true, func(_, metres float64) float64 { return metres }),
		Speed: column("speed", q.Timed(), func(seconds, metres float64) float64 {
			if seconds == 0 {
				return 0
			}
			return tenths(metres / seconds)
		}),
	}
	if q.annotations["datasources"] {
		a.Datasources = make([]int, len(r.Edges))
	}
	if q.annotations["nodes"] {
		// Where the leg begins or ends along an edge, the node is the end that it does not reach.
		nodes := slices.Clone(r.Path)
		for i, hop := range hops {
			nodes[i] = graph.Vertex(layout.Of(q.Graph).Ref(hop.Tail))
			nodes[i+1] = graph.Vertex(layout.Of(q.Graph).Ref(hop.Head))
		}
		a.Nodes, err = q.nodes(nodes)
	}
	return a, err
}
