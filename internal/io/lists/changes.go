package lists

import (
	"cmp"
	"io"
	"slices"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// Changes is a list of closures or of new weights.
type Changes struct {
	File    string
	Changes []graph.Change
	Lines   []int // of each change
}

// Closures reads rows of source,target and perhaps edge, which picks one of
// several parallel edges. A row with a vertex alone closes all its edges.
func Closures(r io.Reader, g *graph.Graph, opts Options) (Changes, error) {
	l := &list{Options: opts, g: g, ifPoints: "this list takes vertex ids; to close the edge nearest to a point, give --close-at LON,LAT"}
	defer l.close()
	isHeader := func(cells []string) bool { return l.namesEdges(cells) || l.namesVertex(cells) }
	if err := l.open(r, rows.Config{IsHeader: isHeader}); err != nil {
		return Changes{}, l.placed(err)
	}
	t := l.t
	at := changedEdges{source: -1, target: -1, edge: -1}
	if l.listsVertices() {
		at.source = l.vertexColumn()
	} else {
		at = l.changedEdges(1)
	}
	if err := l.checkEnds(at); err != nil {
		return Changes{}, err
	}
	vertex := columns.Find(t.Header, "vertex", "node")
	return l.changes(func(changes []graph.Change) ([]graph.Change, error) {
		if at.source >= 0 && len(t.Cell(at.target)) == 0 && len(t.Cell(at.edge)) == 0 {
			column := at.source
			if len(t.Cell(at.source)) == 0 && vertex >= 0 {
				column = vertex
			} else if t.Header != nil && at.target >= 0 {
				l.warnf(t.Line(), "the row has no target, so it closes every edge at its source")
			}
			v, err := l.vertex(column, "vertex")
			return append(changes, graph.CloseVertex(v)), err
		}
		edges, err := l.edges(at)
		for _, e := range edges {
			changes = append(changes, graph.CloseEdge(e.from, e.to).OnlyEdge(e.id))
		}
		return changes, err
	})
}

// listsVertices reports whether a header is of vertices, and names no edges.
func (l *list) listsVertices() bool {
	t := l.t
	if columns.Endpoints(t.Header).Certainty >= columns.Likely || l.namesGivenEnds() || l.ownEdgeColumn(t.Header) >= 0 {
		return false
	}
	isFrame := t.Header != nil && t.Width-t.First == 2 && t.Header[t.First] == ""
	hasIDs := columns.VertexID.Find(t.Header) >= 0 || columns.NamesAny(t.Header, l.IDColumn)
	return isFrame || hasIDs || slices.ContainsFunc(t.Header, columns.NamesVertices)
}

// bytesPerChange is what a change and its line take, while their lists double.
const bytesPerChange = 2 * int64(unsafe.Sizeof(graph.Change{})+8)

// changes calls read to append the changes of each row.
func (l *list) changes(read func([]graph.Change) ([]graph.Change, error)) (Changes, error) {
	c := Changes{File: l.name()}
	for l.t.Next() {
		var err error
		c.Changes, err = read(c.Changes)
		if err := cmp.Or(err, l.budget.Check(bytesPerChange*int64(len(c.Changes)))); err != nil {
			return Changes{}, l.placed(err)
		}
		for len(c.Lines) < len(c.Changes) {
			c.Lines = append(c.Lines, l.t.Line())
		}
	}
	if err := l.t.Err(); err != nil {
		return Changes{}, l.placed(err)
	}
	return c, nil
}
