package api

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/danielgtaylor/huma/v2"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/road/selection"
)

// Changes adds to the graph, and restores, reweights and closes its edges. They take
// effect in the order of the fields, so a closure wins over a new weight.
type Changes struct {
	AddVertices     []NewVertex `json:"add_vertices,omitempty" doc:"New vertices, with their coordinates"`
	Add             []NewEdge   `json:"add,omitempty" doc:"New edges. An id that the graph lacks is a new vertex."`
	RestoreVertices []string    `json:"restore_vertices,omitempty" doc:"Closed vertices to open"`
	Restore         []Edge      `json:"restore,omitempty" doc:"Edges that get their weights as loaded, and open"`
	RestoreRoads    []Roads     `json:"restore_roads,omitempty" doc:"Roads to restore"`
	Speeds          []NewSpeed  `json:"speeds,omitempty" doc:"New speeds for roads, on a map"`
	Reweight        []NewWeight `json:"reweight,omitempty" doc:"New weights. One opens an edge that an update had closed."`
	Close           []Edge      `json:"close,omitempty" doc:"Edges to close"`
	CloseRoads      []Roads     `json:"close_roads,omitempty" doc:"Roads to close"`
	CloseVertices   []string    `json:"close_vertices,omitempty" doc:"Vertices whose edges all close"`
}

// Edge names the edges from one vertex to another.
type Edge struct {
	Source string `json:"source"`
	Target string `json:"target"`
	ID     int    `json:"edge,omitempty" minimum:"1" doc:"Picks one of several parallel edges, by its position in the input; the default is all of them"`
	Name   string `json:"edge_id,omitempty" doc:"Picks one by the file's own id instead, as in edge_ids"`
}

// NewWeight is an Edge and its weight.
type NewWeight struct {
	Edge
	Weight float64 `json:"weight" minimum:"0"`
}

// NewVertex is a vertex to add.
type NewVertex struct {
	ID    string    `json:"id"`
	Point []float64 `json:"point,omitempty" doc:"Its coordinates; longitude comes first"`
}

// NewEdge is an edge to add. A point stands for the nearest vertex.
type NewEdge struct {
	Source Place    `json:"source"`
	Target Place    `json:"target"`
	Weight float64  `json:"weight" minimum:"0"`
	Length *float64 `json:"length,omitempty" minimum:"0" doc:"Its second quantity; the default is the straight line on a map, and otherwise 0"`
}

// Roads picks the edges that meet all the conditions that are given.
type Roads struct {
	Way     *int64    `json:"way,omitempty" doc:"The id of a way in OpenStreetMap"`
	Street  string    `json:"street,omitempty" doc:"A street's name or number, in any case"`
	Polygon *Polygon  `json:"polygon,omitempty"`
	Point   []float64 `json:"point,omitempty" doc:"The one edge that passes nearest, in both directions"`
}

// NewSpeed is some Roads and their speed.
type NewSpeed struct {
	Roads
	Speed float64 `json:"speed" minimum:"0" doc:"In km/h. 0 closes the roads until their next speed. No speed opens a road that was closed otherwise."`
}

// Polygon is an area as it was written. It is parsed when it is used, since that
// knows where in the request it stands.
type Polygon struct{ text []byte }

// UnmarshalJSON keeps the text.
func (p *Polygon) UnmarshalJSON(text []byte) error {
	p.text = bytes.Clone(text)
	return nil
}

// Schema accepts any value, for the same reason.
func (Polygon) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Description: "GeoJSON with polygons, or one ring of points. It picks each edge of which some part lies inside."}
}

func (c *Changes) count() int {
	return len(c.AddVertices) + len(c.Add) + len(c.RestoreVertices) + len(c.Restore) + len(c.RestoreRoads) +
		len(c.Speeds) + len(c.Reweight) + len(c.Close) + len(c.CloseRoads) + len(c.CloseVertices)
}

// apply makes the changes to the query's graph, and words the error.
func (c *Changes) apply(ctx context.Context, q *service.Query) error {
	e := editor{ctx: ctx, query: q}
	e.add(c.AddVertices, c.Add)
	e.vertices("restore_vertices", c.RestoreVertices, graph.RestoreVertex)
	e.edges("restore", c.Restore, graph.RestoreEdge)
	e.roads("restore_roads", c.RestoreRoads, layout.Restore)
	e.speeds(c.Speeds)
	e.weights(c.Reweight)
	e.edges("close", c.Close, graph.CloseEdge)
	e.roads("close_roads", c.CloseRoads, layout.Close)
	e.vertices("close_vertices", c.CloseVertices, graph.CloseVertex)
	return e.err
}

// editor applies the fields of a request one by one, until one fails.
type editor struct {
	ctx   context.Context
	query *service.Query
	err   error
}

// fail keeps an error. A *graph.ChangeError is about an item of the field.
func (e *editor) fail(field string, err error) {
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		err = invalid(fmt.Sprintf("body.%s[%d]", field, failed.Index), failed.Err)
	}
	if e.err == nil {
		e.err = err
	}
}

// each applies a change for each item of a field.
func (e *editor) each(field string, items int, change func(i int) (graph.Change, error)) {
	if e.err != nil {
		return
	}
	changes := make([]graph.Change, items)
	for i := range changes {
		var err error
		changes[i], err = change(i)
		if err != nil {
			e.fail(field, &graph.ChangeError{Index: i, Err: err})
			return
		}
	}
	e.fail(field, e.query.Apply(e.ctx, changes...))
}

// changeOf makes a change to the edges that an item names.
func (e *editor) changeOf(edge Edge, change func(source, target graph.Vertex) graph.Change) (graph.Change, error) {
	from, sourceErr := e.query.Find(edge.Source)
	to, targetErr := e.query.Find(edge.Target)
	err := cmp.Or(sourceErr, targetErr)
	switch {
	case err != nil || edge.Name == "":
	case edge.ID != 0:
		err = errors.New("give edge or edge_id, not both")
	default:
		edge.ID, err = e.query.EdgeCalled(edge.Name, from.Vertex, to.Vertex)
	}
	return change(from.Vertex, to.Vertex).OnlyEdge(edge.ID), err
}

func (e *editor) vertices(field string, ids []string, change func(graph.Vertex) graph.Change) {
	e.each(field, len(ids), func(i int) (graph.Change, error) {
		place, err := e.query.Find(ids[i])
		return change(place.Vertex), err
	})
}

func (e *editor) edges(field string, edges []Edge, change func(source, target graph.Vertex) graph.Change) {
	e.each(field, len(edges), func(i int) (graph.Change, error) { return e.changeOf(edges[i], change) })
}

func (e *editor) weights(weights []NewWeight) {
	e.each("reweight", len(weights), func(i int) (graph.Change, error) {
		return e.changeOf(weights[i].Edge, func(source, target graph.Vertex) graph.Change {
			return graph.SetWeight(source, target, weights[i].Weight)
		})
	})
}

func (e *editor) roads(field string, roads []Roads, action layout.Action) {
	e.changeRoads(field, len(roads), func(i int) (Roads, service.RoadChange) {
		return roads[i], service.RoadChange{Action: action}
	})
}

func (e *editor) speeds(speeds []NewSpeed) {
	e.changeRoads("speeds", len(speeds), func(i int) (Roads, service.RoadChange) {
		return speeds[i].Roads, service.RoadChange{Action: layout.Reweight, KMH: speeds[i].Speed}
	})
}

func (e *editor) changeRoads(field string, items int, item func(i int) (Roads, service.RoadChange)) {
	if e.err != nil || items == 0 {
		return
	}
	changes := make([]service.RoadChange, items)
	for i := range changes {
		roads, change := item(i)
		change.Roads = selection.Roads{Way: roads.Way, Street: roads.Street, Point: roads.Point}
		if roads.Polygon != nil {
			var err error
			change.Polygon, err = selection.ParseArea(roads.Polygon.text)
			if err != nil {
				e.fail(field, &graph.ChangeError{Index: i, Err: err})
				return
			}
		}
		changes[i] = change
	}
	_, err := e.query.ChangeRoads(e.ctx, changes...)
	e.fail(field, err)
}

func (e *editor) add(newVertices []NewVertex, newEdges []NewEdge) {
	vertices := make([]lists.NewEnd, len(newVertices))
	for i, v := range newVertices {
		vertices[i] = lists.NewEnd{ID: v.ID, Point: v.Point}
	}
	edges := make([]lists.NewEdge, len(newEdges))
	for i, edge := range newEdges {
		source, sourceErr := edge.Source.end()
		target, targetErr := edge.Target.end()
		if err := cmp.Or(sourceErr, targetErr); err != nil {
			e.fail("add", &graph.ChangeError{Index: i, Err: err})
			return
		}
		edges[i] = lists.NewEdge{Source: source, Target: target, Weight: edge.Weight, Length: edge.Length}
	}
	err := e.query.Add(e.ctx, vertices, edges)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok && failed.Index >= len(vertices) {
		e.fail("add", &graph.ChangeError{Index: failed.Index - len(vertices), Err: failed.Err})
		return
	}
	e.fail("add_vertices", err)
}

func (p Place) end() (lists.NewEnd, error) {
	switch {
	case p.id != nil:
		return lists.NewEnd{ID: *p.id}, nil
	case p.point == nil:
		return lists.NewEnd{}, errNotAPlace
	}
	return lists.NewEnd{Point: p.point}, nil
}
