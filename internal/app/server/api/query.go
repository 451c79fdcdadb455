package api

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Conditions hold for one query, and affect no other.
type Conditions struct {
	Changes
	MaxCost *float64 `json:"max_cost,omitempty" minimum:"0" doc:"Do not look for paths longer than this"`
	Index   string   `json:"index,omitempty" enum:"auto,always,never" doc:"Whether an index answers; auto leaves it to the server. All give the same distances."`
	Snap    string   `json:"snap,omitempty" enum:"edge,vertex" doc:"What a point snaps to; by default an edge of a map or line layer, else a vertex"`
	MaxSnap *float64 `json:"max_snap,omitempty" minimum:"0" doc:"The farthest that a point may move: metres, or the unit of plain coordinates"`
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
	Source     string         `json:"source"`
	Target     string         `json:"target"`
	Distance   *float64       `json:"distance" doc:"Null unless the status is ok"`
	Status     string         `json:"status" enum:"ok,unreachable,over_max_cost,error"`
	Error      string         `json:"error,omitempty" doc:"Why the status is error"`
	SourceSnap *float64       `json:"source_snap,omitempty" doc:"How far the source, if a point, was from its vertex"`
	TargetSnap *float64       `json:"target_snap,omitempty" doc:"How far the target, if a point, was from its vertex"`
	Length     *float64       `json:"length,omitempty" doc:"The graph's second quantity, summed along the path"`
	Path       []string       `json:"path,omitzero" required:"false" doc:"Vertex ids"`
	Edges      []int          `json:"edges,omitzero" required:"false" doc:"Edge ids: positions in the input, from 1"`
	EdgeIDs    []string       `json:"edge_ids,omitzero" required:"false" doc:"The file's own ids of those edges, if it was read with a column of them"`
	Geometry   *LineString    `json:"geometry,omitempty"`
	Steps      []results.Step `json:"steps,omitempty" doc:"Directions, if a route asked for them"`
	Version    uint64         `json:"version,omitempty" doc:"The number of updates that the graph has had, if any"`
}

// LineString is a GeoJSON geometry.
type LineString struct {
	Type        string      `json:"type" enum:"LineString"`
	Coordinates [][]float64 `json:"coordinates"`
}

// query is a request that is being read or answered.
type query struct {
	*service.Query
	stamp Stamp
	err   error // the first mistake in the request
}

func (s *handlers) begin(ctx context.Context, c Conditions, detail Detail, choice Choice) *query {
	q := &query{Query: s.Begin()}
	q.SnapTo = cmp.Or(c.Snap, q.SnapTo)
	q.MaxSnap = cmp.Or(c.MaxSnap, q.MaxSnap)
	q.err = c.apply(ctx, q.Query)
	q.stamp = Stamp{q.Version, q.ChangeWarnings(ctx)}
	q.Warner = service.NewWarner(func(message string) { q.stamp.Warnings = append(q.stamp.Warnings, message) })
	q.Paths, q.Lines = detail.Paths, detail.Geometry
	if c.MaxCost != nil {
		q.Options = append(q.Options, pipeline.WithMaxCost(*c.MaxCost))
	}
	if detail.Geometry && q.Dimensions() == 0 {
		q.complain("body.geometry", graph.ErrNoCoordinates)
	}
	switch {
	case c.Index == "always" && s.NoIndex:
		q.complain("body.index", errors.New("the server was started with --index never"))
	case c.Index == "always":
		q.Options = append(q.Options, pipeline.WithIndex(pipeline.IndexAlways))
	case c.Index == "never":
		q.Options = append(q.Options, pipeline.WithIndex(pipeline.IndexNever))
	}
	if choice.Algorithm != "" {
		var algorithm algorithms.Algorithm
		q.complain("body.algorithm", algorithm.UnmarshalText([]byte(choice.Algorithm)))
		q.Options = append(q.Options, pipeline.WithAlgorithm(algorithm))
	}
	return q
}

// complain notes a mistake in a field, if err is one and is the first.
func (q *query) complain(field string, err error) {
	if err != nil && q.err == nil {
		q.err = invalid(field, err)
	}
}

func (q *query) answer(r *service.Row) Answer {
	a := Answer{
		Source: q.id(&r.From), Target: q.id(&r.To),
		Distance: finite(r.Distance), Status: r.Status.String(), Version: q.Version,
		SourceSnap: snapOf(&r.From), TargetSnap: snapOf(&r.To),
	}
	if r.Err != nil {
		a.Error = service.Shorten(r.Err.Error())
	}
	if r.Status == pipeline.OK && (q.Paths || q.Lines) && q.HasLengths() {
		a.Length = new(r.Length)
	}
	if q.Paths && len(r.Path) > 0 {
		path, edges := results.Listed(&r.Result)
		a.Path = q.ids(path)
		a.Edges = append([]int{}, edges...)
		a.EdgeIDs = q.edgeIDs(edges)
	}
	a.Steps = results.StepsOf(q.Graph, r)
	if len(r.Line) > 0 {
		a.Geometry = &LineString{"LineString", r.Line}
	}
	return a
}

func (q *query) answers(rows []service.Row) []Answer {
	answers := make([]Answer, len(rows))
	for i := range rows {
		answers[i] = q.answer(&rows[i])
	}
	return answers
}

func (q *query) ids(list []graph.Vertex) []string {
	ids := make([]string, len(list))
	for i, v := range list {
		ids[i] = q.Graph.ID(v)
	}
	return ids
}

// edgeIDs returns nil unless the graph's file gave its edges ids.
func (q *query) edgeIDs(edges []int) []string {
	defer runtime.KeepAlive(q.Graph)
	arrays := layout.Of(q.Graph)
	if !arrays.HasEdgeNames() {
		return nil
	}
	ids := make([]string, len(edges))
	for i, edge := range edges {
		ids[i] = string(arrays.AppendEdgeName(nil, uint32(edge)))
	}
	return ids
}

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}
