package service

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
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
	var ends []string // two for each edge
	for i, e := range edges {
		item := len(vertices) + i
		for _, end := range [...]lists.NewEnd{e.Source, e.Target} {
			id, known, err := q.endOf(end)
			if err != nil {
				return &graph.ChangeError{Index: item, Err: err}
			}
			if !known {
				add(item, graph.AddVertex(id, end.Point...))
			}
			ends = append(ends, id)
		}
		change := graph.AddEdge(ends[2*i], ends[2*i+1], e.Weight)
		if e.Length != nil {
			change = change.WithLength(*e.Length)
		}
		add(item, change)
	}
	old := q.Graph.NumVertices()
	if err := q.applyFrom(ctx, changes, items); err != nil {
		return err
	}
	indexes := q.indexesOf(ends)
	q.warnOfUnplaced(old)
	q.warnOfMissingLengths(edges, indexes)
	q.warnOfNoWayThrough(indexes)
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

// indexesOf needs ids that the graph has.
func (q *Query) indexesOf(ids []string) []uint32 {
	indexes := make([]uint32, len(ids))
	for i, id := range ids {
		v, _ := q.Graph.Vertex(id)
		indexes[i] = layout.Ref(v).Index()
	}
	return indexes
}

// warnOfMissingLengths takes the ends of the edges, two for each.
func (q *Query) warnOfMissingLengths(edges []lists.NewEdge, ends []uint32) {
	if !q.HasLengths() {
		return
	}
	g := layout.Of(q.Graph)
	measures := q.OnEarth() && q.LengthsAreMetres()
	for i, e := range edges {
		isMeasured := measures && g.Coordinates(ends[2*i]) != nil && g.Coordinates(ends[2*i+1]) != nil
		if e.Length == nil && !isMeasured {
			q.warnf("a new edge has no length, so it adds 0 to the second quantity")
			return
		}
	}
}

// warnOfNoWayThrough tells of a new edge that ends at a barrier, or among local-only roads
// such as a private drive. Through traffic cannot use it, so it would seem to be of no help.
func (q *Query) warnOfNoWayThrough(ends []uint32) {
	g := layout.Of(q.Graph)
	if len(ends) == 0 || !g.Rules.BindRoutes() {
		return
	}
	const effect = "so routes may only begin or end that way"
	sorted := slices.Compact(slices.Sorted(slices.Values(ends)))
	for _, v := range g.Rules.Barriers {
		if _, isEnd := slices.BinarySearch(sorted, v); isEnd {
			q.warnf("a new edge ends at %q, which is a barrier, %s", g.ID(v), effect)
			return
		}
	}
	if len(g.Rules.LocalEdges) == 0 {
		return
	}
	isLocal := g.Rules.MarkLocal(g.Topology.LastEdge())
	for _, v := range sorted {
		if endsAmongLocalRoads(g, v, isLocal) {
			q.warnf("a new edge ends at %q, from which only private or local roads go on, %s", g.ID(v), effect)
			return
		}
	}
}

// endsAmongLocalRoads reports whether v has local edges, and its others all join it with one vertex.
func endsAmongLocalRoads(g *layout.Graph, v uint32, isLocal []bool) bool {
	hasLocal, public := false, uint32(layout.None)
	for _, rows := range [...]*topology.Rows{&g.Topology.Out, &g.Topology.In} {
		for arc := rows.Offsets[v]; arc < rows.Offsets[v+1]; arc++ {
			switch edge := rows.Edges[arc]; {
			case isLocal[edge]:
				hasLocal = true
			case public != layout.None && public != rows.Heads[arc]:
				return false
			default:
				public = rows.Heads[arc]
			}
		}
	}
	return hasLocal
}

func (q *Query) warnf(format string, args ...any) {
	q.edits.warnings = append(q.edits.warnings, fmt.Sprintf(format, args...))
}
