package api

import (
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Conditions hold for one query, and affect no other.
type Conditions struct {
	Changes
	MaxCost *float64 `json:"max_cost,omitempty" minimum:"0" doc:"Do not look for paths longer than this"`
}

// Detail is what an answer holds besides the distance.
type Detail struct {
	Paths    bool `json:"paths,omitempty" doc:"Add path and edges, and length if the graph has a second quantity"`
	Geometry bool `json:"geometry,omitempty" doc:"Add the path as a GeoJSON LineString"`
}

// Choice picks the algorithm.
type Choice struct {
	Algorithm string `json:"algorithm,omitempty" enum:"auto,sssp,et,astar,bids,bidastar" doc:"All give the same distances"`
}

// Answer is the answer for one pair.
type Answer struct {
	Source     string      `json:"source"`
	Target     string      `json:"target"`
	Distance   *float64    `json:"distance" doc:"Null unless the status is ok"`
	Status     string      `json:"status" enum:"ok,unreachable,over_max_cost,error"`
	Error      string      `json:"error,omitempty" doc:"Why the status is error"`
	SourceSnap *float64    `json:"source_snap,omitempty" doc:"How far the source, if a point, was from its vertex"`
	TargetSnap *float64    `json:"target_snap,omitempty" doc:"How far the target, if a point, was from its vertex"`
	Length     *float64    `json:"length,omitempty" doc:"The graph's second quantity, summed along the path"`
	Path       []string    `json:"path,omitzero" required:"false" doc:"Vertex ids"`
	Edges      []int       `json:"edges,omitzero" required:"false" doc:"Edge ids: positions in the input, from 1"`
	Geometry   *LineString `json:"geometry,omitempty"`
}

// LineString is a GeoJSON geometry.
type LineString struct {
	Type        string      `json:"type" enum:"LineString"`
	Coordinates [][]float64 `json:"coordinates"`
}

// query is one request's version of the graph, and its options for the engine.
type query struct {
	graph   *graph.Graph
	locator *graph.Locator
	detail  Detail
	options []pipeline.Option
	err     error // the first mistake in the request
}

func (s *service) begin(c Conditions, detail Detail, choice Choice) *query {
	q := &query{graph: s.Engine.Graph(), locator: s.Locator, detail: detail}
	q.err = c.apply(q.graph, func(changes ...graph.Change) error {
		changed, err := q.graph.Apply(changes...)
		if err == nil {
			q.graph = changed
		}
		return err
	})
	q.options = append(q.options, pipeline.WithGraph(q.graph))
	if c.MaxCost != nil {
		q.options = append(q.options, pipeline.WithMaxCost(*c.MaxCost))
	}
	if detail.Paths || detail.Geometry {
		q.options = append(q.options, pipeline.WithPaths())
	}
	if detail.Geometry && s.Locator == nil {
		q.err = invalid("body.geometry", graph.ErrNoCoordinates)
	}
	if choice.Algorithm != "" {
		var algorithm algorithms.Algorithm
		if err := algorithm.UnmarshalText([]byte(choice.Algorithm)); err != nil {
			q.err = invalid("body.algorithm", err)
		}
		q.options = append(q.options, pipeline.WithAlgorithm(algorithm))
	}
	return q
}

func (q *query) hasLengths() bool { return layout.Of(q.graph).Lengths != nil }

func (q *query) answer(r pipeline.Result, source, target end) Answer {
	a := Answer{
		Source: q.graph.ID(r.Source), Target: q.graph.ID(r.Target),
		Distance: finite(r.Distance), Status: r.Status.String(),
		SourceSnap: source.snap, TargetSnap: target.snap,
	}
	if r.Err != nil {
		a.Error = r.Err.Error()
	}
	if len(r.Path) == 0 {
		return a
	}
	if q.hasLengths() {
		a.Length = &r.Length
	}
	if q.detail.Paths {
		a.Path, a.Edges = q.ids(r.Path), append([]int{}, r.Edges...)
	}
	if q.detail.Geometry {
		a.Geometry = q.line(r.Path)
	}
	return a
}

func (q *query) ids(list []graph.Vertex) []string {
	ids := make([]string, len(list))
	for i, v := range list {
		ids[i] = q.graph.ID(v)
	}
	return ids
}

// line leaves out vertices that have no coordinates, and is nil if none has any.
func (q *query) line(path []graph.Vertex) *LineString {
	points := make([][]float64, 0, len(path))
	for _, v := range path {
		if point := q.graph.Coordinates(v); point != nil {
			points = append(points, point)
		}
	}
	switch len(points) {
	case 0:
		return nil
	case 1: // GeoJSON wants two positions
		points = append(points, points[0])
	}
	return &LineString{"LineString", points}
}

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}
