package osrm

import (
	"context"
	"encoding/json"
	"math"
	"runtime"
	"slices"

	"github.com/danielgtaylor/huma/v2"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// overviewPixels is the size of the screen on which a simplified route looks
// the same as the full one.
const overviewPixels = 2000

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
	Steps      [0]string   `json:"steps"`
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
	stops, waypoints, err := q.snap(q.orAll(nil))
	if err != nil {
		return nil, err
	}
	trip, err := q.Trip(ctx, stops, pipeline.WithGraph(q.graph), pipeline.WithPaths())
	if err != nil {
		return nil, err
	}
	if trip.Status != pipeline.OK {
		return nil, failf("NoRoute", "Impossible route between points")
	}

	best, metres := route{WeightName: "duration", Geometry: q.geometry(joined(trip.Legs).Path)}, 0.0
	if !q.timed() {
		best.WeightName = "distance"
	}
	for i := range breaks[1:] {
		l, err := q.leg(joined(trip.Legs[breaks[i]:breaks[i+1]]))
		if err != nil {
			return nil, err
		}
		best.Legs, metres = append(best.Legs, l), metres+l.Distance
	}
	best.Cost = q.cost(trip.Distance, metres)
	answer := &routeResponse{Routes: []route{best}}
	for i := 0; i < len(breaks) && !q.skipWaypoints; i++ {
		answer.Waypoints = append(answer.Waypoints, waypoints[breaks[i]])
	}
	return answer, nil
}

// joined returns consecutive legs as one.
func joined(legs []pipeline.Result) pipeline.Result {
	whole := pipeline.Result{Path: []graph.Vertex{legs[0].Source}}
	for _, l := range legs {
		whole.Path, whole.Edges = append(whole.Path, l.Path[1:]...), append(whole.Edges, l.Edges...)
		whole.Distance += l.Distance
	}
	return whole
}

// timed reports whether weights count as seconds, as they do unless the graph
// says that they are metres.
func (q *request) timed() bool { return layout.Of(q.graph).Origin.WeightUnit != "m" }

func (q *request) cost(weight, metres float64) Cost {
	c := Cost{Distance: tenths(metres), Weight: tenths(weight)}
	if q.timed() {
		c.Duration = new(c.Weight)
	}
	return c
}

// tenths rounds as OSRM does.
func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// segment returns the weight and the metres of the i-th edge of a path.
func (q *request) segment(r pipeline.Result, i int) (weight, metres float64) {
	defer runtime.KeepAlive(q.graph)
	g, tail, head := layout.Of(q.graph), layout.Ref(r.Path[i]).Index(), layout.Ref(r.Path[i+1]).Index()
	_, weight = g.Out.Lightest(tail, head)
	switch {
	case g.Lengths != nil && g.Origin.LengthUnit == "m":
		return weight, g.Lengths.At(r.Edges[i] - 1)
	case !q.timed():
		return weight, weight
	}
	if metres = crow(orb.Point(g.Geometry.Point(tail)), orb.Point(g.Geometry.Point(head))); math.IsNaN(metres) {
		return weight, 0 // an end has no coordinates
	}
	return weight, metres
}

func crow(p, q orb.Point) float64 { return geo.Haversine(p.Lon(), p.Lat(), q.Lon(), q.Lat()) }

func (q *request) metres(r pipeline.Result) (total float64) {
	for i := range r.Edges {
		_, metres := q.segment(r, i)
		total += metres
	}
	return total
}

func (q *request) leg(r pipeline.Result) (l leg, err error) {
	if l.Cost = q.cost(r.Distance, q.metres(r)); len(q.annotations) == 0 {
		return l, nil
	}
	column := func(kind string, known bool, value func(weight, metres float64) float64) []float64 {
		if !q.annotations[kind] || !known {
			return nil
		}
		values := make([]float64, len(r.Edges))
		for i := range values {
			values[i] = value(q.segment(r, i))
		}
		return values
	}
	weight := func(weight, _ float64) float64 { return weight }
	l.Annotation = &annotation{
		Weight:   column("weight", true, weight),
		Duration: column("duration", q.timed(), weight),
		Distance: column("distance", true, func(_, metres float64) float64 { return metres }),
		Speed: column("speed", q.timed(), func(seconds, metres float64) float64 {
			if seconds == 0 {
				return 0
			}
			return tenths(metres / seconds)
		}),
	}
	if q.annotations["datasources"] {
		l.Annotation.Datasources = make([]int, len(r.Edges))
	}
	if q.annotations["nodes"] {
		l.Annotation.Nodes, err = q.nodes(r.Path)
	}
	return l, err
}

// geometry is a line, which is a polyline in JSON unless its precision is 0.
type geometry struct {
	points    orb.LineString
	precision float64
}

func (q *request) geometry(path []graph.Vertex) *geometry {
	if q.overview == "false" {
		return nil
	}
	var line orb.LineString
	for _, v := range path {
		if point := q.graph.Coordinates(v); point != nil {
			line = append(line, orb.Point(point))
		}
	}
	if box := line.Bound(); len(line) == 1 {
		line = append(line, line[0])
	} else if q.overview == "simplified" {
		line = simplify.DouglasPeucker(planar.Distance(box.Min, box.Max) / overviewPixels).LineString(line)
	}
	return &geometry{line, q.precision}
}

func (g *geometry) MarshalJSON() ([]byte, error) {
	if g.precision != 0 {
		return json.Marshal(encodePolyline(g.points, g.precision))
	}
	return json.Marshal(struct {
		Type        string         `json:"type"`
		Coordinates orb.LineString `json:"coordinates"`
	}{"LineString", g.points})
}

// Schema implements huma.SchemaProvider.
func (*geometry) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{OneOf: []*huma.Schema{
		{Type: huma.TypeString, Description: "A polyline"},
		{Type: huma.TypeObject, Description: "A GeoJSON LineString"},
	}}
}
