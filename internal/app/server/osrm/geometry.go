package osrm

import (
	"encoding/json"
	"math"

	"github.com/danielgtaylor/huma/v2"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// overviewPixels is the size of the screen on which a simplified route looks
// the same as the full one.
const overviewPixels = 2000

// geometry is a line, which is a polyline in JSON unless its precision is 0.
type geometry struct {
	points    orb.LineString
	precision float64
}

// sixDecimals rounds as OSRM does. Some clients look for a waypoint in the line by equality.
func sixDecimals(position []float64) orb.Point {
	if position == nil {
		return orb.Point{}
	}
	return orb.Point{math.Round(position[0]*1e6) / 1e6, math.Round(position[1]*1e6) / 1e6}
}

func (q *request) location(v graph.Vertex) orb.Point { return sixDecimals(q.Position(v)) }

func (q *request) line(r *pipeline.Result) orb.LineString {
	line := orb.LineString{}
	for _, position := range q.Line(r) {
		line = append(line, sixDecimals(position))
	}
	return line
}

// overviewOf returns the line of a whole trip. Each leg is simplified alone, so that the stops stay in it.
func (q *request) overviewOf(legs []pipeline.Result) *geometry {
	if q.overview == "false" {
		return nil
	}
	lines := make(orb.MultiLineString, len(legs))
	for i := range legs {
		lines[i] = q.line(&legs[i])
	}
	box := lines.Bound()
	simplifier := simplify.DouglasPeucker(planar.Distance(box.Min, box.Max) / overviewPixels)
	whole := orb.LineString{lines[0][0]}
	for i, line := range lines {
		if q.overview == "simplified" {
			line = simplifier.LineString(line)
		}
		if len(legs[i].Edges) > 0 {
			whole = append(whole, line[1:]...)
		}
	}
	if len(whole) == 1 {
		whole = append(whole, whole[0])
	}
	return &geometry{whole, q.precision}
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
