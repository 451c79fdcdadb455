package lists

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/loader"
)

// Changes is a list of closures or of new weights.
type Changes struct {
	File    string
	Changes []graph.Change
	Lines   []int // of each change
}

// Apply returns a version of g with the changes made. The error names the line
// of a change that cannot be made.
func (c Changes) Apply(g *graph.Graph) (*graph.Graph, error) {
	next, err := g.Apply(c.Changes...)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		return nil, &loader.ParseError{File: c.File, Line: c.Lines[failed.Index], Err: failed.Err}
	}
	return next, err
}

// Closures reads rows of source,target and perhaps edge, which picks one of
// several parallel edges. A row with a vertex alone closes all its edges.
func Closures(r io.Reader, g *graph.Graph, opts Options) (Changes, error) {
	l := &list{Options: opts, g: g, ifPoints: "this list takes vertex ids; to close the edge nearest to a point, give --close-at LON,LAT"}
	isHeader := func(cells []string) bool { return l.namesEndpoints(cells) || l.namesVertex(cells) }
	if err := l.open(r, rows.Config{IsHeader: isHeader}); err != nil {
		return Changes{}, l.placed(err)
	}
	t := l.t
	source, target, edge := -1, -1, -1
	vertex := columns.Find(t.Header, "vertex", "node")
	if named, _, _ := columns.Endpoints(t.Header); named < 0 && l.listsVertices() {
		source = l.vertexColumn()
	} else {
		source, target = l.endpoints()
		edge = l.edgeColumn(target + 1)
	}
	if err := l.checkEnds(source, target); err != nil {
		return Changes{}, err
	}
	return l.changes(func(changes []graph.Change) ([]graph.Change, error) {
		if len(t.Cell(target)) == 0 && len(t.Cell(edge)) == 0 {
			column := source
			if len(t.Cell(source)) == 0 && vertex >= 0 {
				column = vertex
			} else if t.Header != nil && target >= 0 {
				l.warnf(t.Line(), "the row has no target, so it closes every edge at its source")
			}
			v, err := l.vertex(column, "vertex")
			return append(changes, graph.CloseVertex(v)), err
		}
		from, to, id, err := l.edge(source, target, edge)
		return append(changes, graph.CloseEdge(from, to).OnlyEdge(id)), err
	})
}

// listsVertices reports whether a header that names no two ends is of vertices.
func (l *list) listsVertices() bool {
	t := l.t
	return columns.FindID(t.Header) >= 0 || slices.ContainsFunc(t.Header, columns.NamesVertices) ||
		t.Header != nil && t.Width-t.First == 2 && t.Header[t.First] == ""
}

// checkEnds refuses a list that names its edges by id alone. Such ids are often
// the user's own, and without the ends nothing would show that they are not ours.
func (l *list) checkEnds(source, target int) error {
	t := l.t
	if named, _, _ := columns.Endpoints(t.Header); named >= 0 || t.Header == nil {
		return nil
	}
	if edge := l.edgeColumn(-1); edge == source || edge >= 0 && edge == target || slices.Contains(columns.Weights(t.Header), target) {
		return l.placed(text.Errorf(t.HeaderLine,
			"a row needs its edge's ends, in columns called source and target; an edge column only picks among parallel edges"))
	}
	return nil
}

// edgeColumn returns the column of edge ids: the given one if there is no header.
func (l *list) edgeColumn(headerless int) int {
	if l.t.Header == nil {
		return headerless
	}
	return columns.Find(l.t.Header, "edge", "edgeid")
}

// edge reads the current row's two ends, and its edge id or 0.
func (l *list) edge(source, target, edge int) (from, to graph.Vertex, id int, err error) {
	from, sourceErr := l.vertex(source, "source")
	to, targetErr := l.vertex(target, "target")
	if cell := l.t.Cell(edge); len(cell) > 0 {
		if id, err = strconv.Atoi(string(cell)); err != nil || id < 1 {
			err = l.t.Errorf("edge %s is not an edge id, which is a position in the graph's file, from 1", text.Quote(cell))
		}
	}
	return from, to, id, cmp.Or(sourceErr, targetErr, err)
}

// changes calls read to append the changes of each row.
func (l *list) changes(read func([]graph.Change) ([]graph.Change, error)) (Changes, error) {
	c := Changes{File: l.name()}
	for l.t.Next() {
		var err error
		if c.Changes, err = read(c.Changes); err != nil {
			return Changes{}, l.placed(err)
		}
		for len(c.Lines) < len(c.Changes) {
			c.Lines = append(c.Lines, l.t.Line())
		}
	}
	if err := cmp.Or(l.t.Err(), l.t.CheckDecimals()); err != nil {
		return Changes{}, l.placed(err)
	}
	return c, nil
}
