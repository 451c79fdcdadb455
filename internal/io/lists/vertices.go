package lists

import (
	"errors"
	"io"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Entry is a row of a vertex list.
type Entry struct {
	Endpoint
	Line int
	// Err is what is wrong with this row. It then holds only Label and IsPoint.
	Err error
}

// Vertices reads a list with a vertex or a point in each row, and stops at the
// first bad one unless opts.KeepGoing is set. Without a header the first column
// holds the ids, unless the rows can only be points.
func Vertices(r io.Reader, g *graph.Graph, opts Options) ([]Entry, error) {
	l := &list{Options: opts, g: g, ifPoints: "if the rows are points, give them two columns called lon and lat, or x and y"}
	entries, err := l.vertices(r)
	return entries, l.placed(err)
}

func (l *list) vertices(r io.Reader) ([]Entry, error) {
	if err := l.open(r, rows.Config{IsHeader: l.namesVertex}); err != nil {
		return nil, err
	}
	p, err := l.vertexPlace()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for l.t.Next() {
		e, err := l.endpoint(p)
		if err != nil {
			if !l.KeepGoing {
				return nil, err
			}
			e = Endpoint{Label: l.label(p), IsPoint: p.point != nil}
		}
		entries = append(entries, Entry{e, l.t.Line(), l.placed(err)})
	}
	if err := l.t.Err(); err != nil {
		return nil, err
	}
	return entries, nil
}

func (l *list) namesVertex(cells []string) bool {
	if _, ok := columns.FindPoint(cells); ok && !l.isVertex(cells[0]) {
		return true
	}
	id := max(columns.FindID(cells), slices.IndexFunc(cells, columns.NamesVertices))
	return id >= 0 && !l.isVertex(cells[id]) && !l.isVertex(cells[0])
}

func (l *list) vertexPlace() (place, error) {
	t := l.t
	p := place{what: "vertex", id: columns.FindID(t.Header)}
	if source, target, sure := columns.Endpoints(t.Header); sure {
		var ok bool
		if p.id, ok = map[string]int{"source": source, "target": target}[l.Prefer]; !ok {
			return p, text.Errorf(t.HeaderLine, "this is a list of pairs; a list of vertices has one in each row")
		}
		return p, nil
	}
	var coordinates []int
	if point, ok := columns.FindPoint(t.Header); ok {
		coordinates = []int{point.X, point.Y}
		ids := slices.IndexFunc(t.Header, columns.NamesVertices)
		if ids < 0 {
			ids = p.id
		}
		if l.wantsPoints(ids) {
			if p.point = &point; p.id < 0 {
				p.id = l.labelColumn()
			}
			return p, nil
		}
	}
	if point, ok := l.barePoint(); ok {
		l.warnf(0, "there is no header, so the rows are read as points with the longitude or x first; a header such as lon,lat settles it")
		p.point, p.id = &point, l.labelColumn()
		return p, nil
	}
	switch p.id = l.vertexColumn(coordinates...); {
	case len(t.Sample) == 1 && t.Header == nil && t.Width > 1 &&
		!slices.ContainsFunc(t.Sample[0][:t.Width], func(cell string) bool { return !l.isVertex(cell) }):
		return p, errors.New("the list is one row of several vertices; put each on a line of its own")
	case t.Guessed && l.Header == nil && l.hasTextIDs() && t.Header[t.First] != "":
		return p, text.Errorf(t.HeaderLine, "%w %s; if this line is a header, call the column id, or those of a point lon and lat",
			graph.ErrUnknownVertex, t.Name(p.id))
	}
	return p, nil
}

// vertexColumn returns the column of ids in a list that has one in each row.
func (l *list) vertexColumn(point ...int) int {
	if l.t.Header == nil {
		return l.t.First
	}
	column, rival := columns.VertexColumn(l.t, l.isVertex, point...)
	if rival >= 0 {
		l.warnf(l.t.HeaderLine, "%s", columns.RivalAdvice(l.t, column, rival))
	}
	l.warnOfRowNames()
	return max(column, l.t.First)
}
