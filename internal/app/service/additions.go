package service

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

// AddList adds the edges in a list.
func (q *Query) AddList(ctx context.Context, in io.Reader, options lists.Options) error {
	edges, err := lists.NewEdges(in, q.Graph, options)
	if err != nil {
		return err
	}
	return atLine(q.Add(ctx, nil, edges), options.Name, func(i int) int { return edges[i].Line })
}

// Add adds vertices and edges, in one step since each step copies the graph. The index
// in a *graph.ChangeError counts the vertices, and then the edges.
func (q *Query) Add(ctx context.Context, vertices []lists.NewEnd, edges []lists.NewEdge) error {
	var changes []graph.Change
	var items []int
	add := func(item int, c graph.Change) {
		changes = append(changes, c)
		items = append(items, item)
	}
	for i, v := range vertices {
		id, _ := q.spelling(v.ID)
		add(i, graph.AddVertex(id, v.Point...))
	}
	for i, e := range edges {
		item := len(vertices) + i
		var ends [2]string
		for side, end := range [...]lists.NewEnd{e.Source, e.Target} {
			id, known, err := q.endOf(end)
			if err != nil {
				return &graph.ChangeError{Index: item, Err: err}
			}
			if !known {
				add(item, graph.AddVertex(id, end.Point...))
			}
			ends[side] = id
		}
		change := graph.AddEdge(ends[0], ends[1], e.Weight)
		if e.Length != nil {
			change = change.WithLength(*e.Length)
		}
		add(item, change)
	}
	old := q.Graph.NumVertices()
	if err := q.applyFrom(ctx, changes, items); err != nil {
		return err
	}
	q.warnOfUnplaced(old)
	q.warnOfMissingLengths(edges)
	return nil
}

// endOf returns the id of an edge's end, and whether the graph has that vertex.
func (q *Query) endOf(end lists.NewEnd) (id string, known bool, err error) {
	if end.ID == "" && end.Point != nil {
		how := Snapping{SnapTo: SnapToVertex, MaxSnap: q.MaxSnap} // An edge can join only vertices.
		place, err := q.nearestPlace(how, "", end.Point)
		q.warnIfFar(how, &place, end.Point)
		return q.Graph.ID(place.Vertex), true, err
	}
	id, known = q.spelling(end.ID)
	return id, known, nil
}

// spelling returns an id as the graph spells it, and whether the graph has it.
func (q *Query) spelling(id string) (string, bool) {
	place, err := q.Find(id)
	if err != nil {
		return id, false
	}
	return q.Graph.ID(place.Vertex), true
}

// warnOfUnplaced tells of a new vertex without coordinates, where others have them.
// That is often a mistyped id. The new vertices have the indexes from first on.
func (q *Query) warnOfUnplaced(first int) {
	g := layout.Of(q.Graph)
	for v := uint32(first); g.Geometry.Dims > 0 && int(v) < g.Vertices; v++ {
		if g.Coordinates(v) == nil {
			q.warnf("%q is a new vertex, and has no coordinates: no point snaps to it, and A* loses its straight-line bound", g.ID(v))
			return
		}
	}
}

func (q *Query) warnOfMissingLengths(edges []lists.NewEdge) {
	measured := q.OnEarth() && q.LengthsAreMetres()
	if q.HasLengths() && !measured && slices.ContainsFunc(edges, func(e lists.NewEdge) bool { return e.Length == nil }) {
		q.warnf("a new edge has no length, so it adds 0 to the second quantity")
	}
}

func (q *Query) warnf(format string, args ...any) {
	q.edits.warnings = append(q.edits.warnings, fmt.Sprintf(format, args...))
}
