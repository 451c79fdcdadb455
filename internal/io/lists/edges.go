package lists

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// changedEdges is where a row of changes names its edges. Source and target are -1
// if the file's own edge id stands alone.
type changedEdges struct{ source, target, edge int }

// namedEdge is the edges between two vertices, or if id is not 0, that one of them.
type namedEdge struct {
	from, to graph.Vertex
	id       int
}

// namesEdges reports whether a row is a header that says which edges are meant.
func (l *list) namesEdges(cells []string) bool {
	return l.namesEndpoints(cells) || l.ownEdgeColumn(cells) >= 0 && !l.isVertex(cells[0])
}

// ownEdgeColumn returns the column of the file's own edge ids, or -1 if the header
// or the graph has none.
func (l *list) ownEdgeColumn(header []string) int {
	arrays := layout.Of(l.g)
	if !arrays.HasEdgeNames() {
		return -1
	}
	if column := columns.EdgeID.Find(header); column >= 0 || arrays.Origin.EdgeIDs == "" {
		return column
	}
	return columns.Named(header, arrays.Origin.EdgeIDs)
}

// changedEdges finds the columns that name an edge. Without a header, its id is so
// many columns after the target.
func (l *list) changedEdges(afterTarget int) changedEdges {
	header := l.t.Header
	at := changedEdges{-1, -1, max(l.ownEdgeColumn(header), columns.EdgeID.Find(header))}
	if l.namesGivenEnds() || l.ownEdgeColumn(header) < 0 || columns.Endpoints(header).Certainty >= columns.Likely {
		at.source, at.target = l.endsOfChanges()
	}
	if header == nil {
		at.edge = at.target + afterTarget
	}
	return at
}

// checkEnds refuses a list that names its edges by our ids alone. Such ids are often
// the user's own, and without the ends nothing would show that they are not ours.
func (l *list) checkEnds(at changedEdges) error {
	t := l.t
	if t.Header == nil || at.source < 0 || columns.Endpoints(t.Header).Certainty != columns.Unnamed || l.namesGivenEnds() {
		return nil
	}
	edge := columns.EdgeID.Find(t.Header)
	if edge == at.source || edge >= 0 && edge == at.target || slices.Contains(columns.Weights(t.Header), at.target) {
		return l.placed(text.Errorf(t.HeaderLine, "a row needs its edge's ends, in columns called source and target; "+
			"an edge column only picks among parallel edges, unless the graph is read with WithEdgeIDColumn"))
	}
	return nil
}

// edges returns the edges that the current row names.
func (l *list) edges(at changedEdges) ([]namedEdge, error) {
	if at.source < 0 {
		return l.edgesCalled(at.edge)
	}
	from, sourceErr := l.vertex(at.source, "source")
	to, targetErr := l.vertex(at.target, "target")
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return nil, err
	}
	if l.t.Missing(at.edge) {
		return []namedEdge{{from, to, 0}}, nil
	}
	cell := l.t.Cell(at.edge)
	if !layout.Of(l.g).HasEdgeNames() {
		id, ok := ids.ParseWhole(cell)
		if !ok || id < 1 {
			return nil, l.t.Errorf("edge %s is not an edge id, which is a position in the graph's file, from 1", text.Quote(cell))
		}
		return []namedEdge{{from, to, int(id)}}, nil
	}
	called, err := l.edgesCalled(at.edge)
	between := slices.DeleteFunc(slices.Clone(called), func(e namedEdge) bool {
		return e != namedEdge{from, to, e.id} && e != namedEdge{to, from, e.id}
	})
	for i := range between {
		between[i].from, between[i].to = from, to
	}
	// Where each direction has a row of its own, the two may share an id.
	if open := slices.DeleteFunc(slices.Clone(between), func(e namedEdge) bool { return !l.isOpen(e) }); len(open) > 0 {
		return open, nil
	}
	if err == nil && len(between) == 0 {
		err = l.t.Errorf("%w: edge %s does not join these two vertices", graph.ErrUnknownEdge, text.Quote(cell))
	}
	return between, err
}

// edgesCalled returns the arcs that have the file's own id in a cell of the current row.
func (l *list) edgesCalled(column int) ([]namedEdge, error) {
	if l.byName == nil {
		l.byName = map[string][]namedEdge{}
		loaded := (*graph.Graph)(layout.Wrap(layout.Of(l.g).Restored()))
		for from := range loaded.Vertices() {
			for arc := range loaded.Arcs(from) {
				name := plainName([]byte(loaded.EdgeName(arc.Edge)))
				l.byName[name] = append(l.byName[name], namedEdge{from, arc.Head, arc.Edge})
			}
		}
	}
	cell := l.t.Cell(column)
	if edges := l.byName[plainName(cell)]; edges != nil {
		return edges, nil
	}
	return nil, cmp.Or(l.t.Fault(), l.t.Errorf("%w: none has the id %s", graph.ErrUnknownEdge, text.Quote(cell)))
}

// plainName gives 2 for an id such as 2.0.
func plainName(id []byte) string {
	if number, ok := ids.ParseWhole(id); ok {
		return strconv.FormatInt(number, 10)
	}
	return string(id)
}

// isOpen reports whether the graph has such an edge, and has not closed it.
func (l *list) isOpen(e namedEdge) bool {
	_, open := l.openWeight(e)
	return open
}

// openWeight returns the weight of the open edges that e names, or NaN if they differ,
// and whether there are any. It reads each vertex's arcs once, as many rows may be at one hub.
func (l *list) openWeight(e namedEdge) (weight float64, open bool) {
	if l.openWeights == nil {
		l.openWeights = map[namedEdge]float64{}
	}
	readMark := namedEdge{from: e.from}
	if _, read := l.openWeights[readMark]; !read {
		l.openWeights[readMark] = 0
		for arc := range l.g.Arcs(e.from) {
			l.openWeights[namedEdge{e.from, arc.Head, arc.Edge}] = arc.Weight
			parallel := namedEdge{e.from, arc.Head, 0}
			if other, seen := l.openWeights[parallel]; seen && other != arc.Weight {
				arc.Weight = math.NaN()
			}
			l.openWeights[parallel] = arc.Weight
		}
	}
	weight, open = l.openWeights[e]
	return weight, open
}
