package lists

import (
	"errors"
	"io"
	"slices"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Entry is a row of a vertex list.
type Entry struct {
	Endpoint
	Line int
	Kept []string // the cells of Options.Keep
	// Err is what is wrong with this row. It then holds only Label and IsPoint.
	Err error
}

// Vertices reads a list with a vertex or a point in each row, and stops at the
// first bad one unless opts.KeepGoing is set. Without a header the first column
// holds the ids, unless the rows can only be points.
func Vertices(r io.Reader, g *graph.Graph, opts Options) ([]Entry, error) {
	l := &list{Options: opts, g: g, ifPoints: "if the rows are points, give them two columns called lon and lat, or x and y"}
	defer l.close()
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
		if len(entries) == cap(entries) { // Doubling copies far less than append's own growth.
			entries = slices.Grow(entries, len(entries))
		}
		entries = append(entries, Entry{Endpoint: e, Line: l.t.Line(), Kept: l.keptCells(), Err: l.placed(err)})
		if err := l.budget.Draw(2*int64(unsafe.Sizeof(Entry{})) + int64(len(e.Label))); err != nil { // The slice doubles.
			return nil, err
		}
	}
	if err := l.t.Err(); err != nil {
		return nil, err
	}
	return entries, nil
}

func (l *list) namesVertex(cells []string) bool {
	if columns.Points(cells) != nil && !l.isVertex(cells[0]) {
		return true
	}
	id := max(columns.VertexID.Find(cells), slices.IndexFunc(cells, columns.NamesVertices))
	return id >= 0 && !l.isVertex(cells[id]) && !l.isVertex(cells[0])
}

func (l *list) vertexPlace() (place, error) {
	t := l.t
	if p, ok := l.givenVertexPlace(); ok {
		return p, nil
	}
	p := place{what: "vertex"}
	ends := columns.Endpoints(t.Header)
	point, hasPoint := columns.PointOf(t)
	if ends.Certainty == columns.Sure && l.IDColumn == "" {
		var ok bool
		p.id, ok = map[string]int{"source": ends.Source, "target": ends.Target}[l.Prefer]
		if !ok {
			return p, text.Errorf(t.HeaderLine, "this is a list of pairs; a list of vertices has one in each row, or --id-column picks it")
		}
		return p, nil
	}
	if points, certainty := columns.TwoPoints(t); certainty == columns.Sure && l.Prefer != "" {
		point = map[string]columns.Point{"source": points[0], "target": points[1]}[l.Prefer]
	}
	if !hasPoint {
		point, hasPoint = l.barePoint()
		if hasPoint {
			l.warnf(0, "there is no header, so the rows are read as points with the longitude or x first; a header such as lon,lat settles it")
		}
	}
	var coordinates []int
	if hasPoint {
		coordinates = []int{point.X, point.Y}
		// A geometry beside a column such as node only shows where that vertex is.
		drawsVertices := point.X == point.Y && l.holdsVertices(slices.IndexFunc(t.Header, columns.NamesVertices))
		if l.wantsPoints(l.idsBesidePoints()) && !drawsVertices {
			p.point, p.id = &point, l.labelColumn(coordinates...)
			return p, nil
		}
	}
	p.id = l.vertexColumn(coordinates...)
	return p, l.checkVertexColumn(p.id)
}

// givenVertexPlace returns the place that a flag names. A list of sources takes the
// flag for the source of a pair, and one of targets that for its target.
func (l *list) givenVertexPlace() (place, bool) {
	role, name := columns.From, l.FromColumn
	if l.Prefer == "target" {
		role, name = columns.To, l.ToColumn
	}
	given := l.given(role, name)
	if len(l.PointColumns) == 2 && columns.NamesAny(l.t.Header, l.PointColumns[0]) && columns.NamesAny(l.t.Header, l.PointColumns[1]) && given == nil {
		given, _ = columns.Coordinate.AllGiven(l.t, l.PointColumns) // It has them both.
	}
	if given == nil {
		return place{}, false
	}
	return l.placeIn(given, "vertex"), true
}

// idsBesidePoints returns the column that may hold vertices in a list of points, or -1.
func (l *list) idsBesidePoints() int {
	if column, _ := columns.VertexID.Given(l.t, l.IDColumn); column >= 0 {
		return column
	}
	if column := slices.IndexFunc(l.t.Header, columns.NamesVertices); column >= 0 {
		return column
	}
	return columns.VertexID.Find(l.t.Header)
}

// checkVertexColumn looks for signs that the list is not one id in each row.
func (l *list) checkVertexColumn(column int) error {
	t := l.t
	isStranger := func(cell string) bool { return !l.isVertex(cell) }
	hasFractions := func(column int) bool { return column > t.First && t.CountCells(column, rows.IsFraction) > 0 }
	switch {
	case l.IDColumn != "":
	case len(t.Sample) == 1 && t.Header == nil && t.Width > 1 && !slices.ContainsFunc(t.Sample[0][:t.Width], isStranger):
		return errors.New("the list is one row of several vertices; put each on a line of its own")
	case t.Guessed && l.Header == nil && l.hasTextIDs() && t.Header[t.First] != "":
		return text.Errorf(t.HeaderLine, "%w %s; if this line is a header, call the column id, or those of a point lon and lat",
			graph.ErrUnknownVertex, t.Name(column))
	case t.Header == nil && layout.Of(l.g).Geometry.Dims == 2 && hasFractions(t.Width-1) && hasFractions(t.Width-2):
		l.warnf(0, "the first column is read as vertex ids, but the rows may be points; a header such as id,lon,lat makes them so, and --id-column 1 ids")
	}
	return nil
}

// vertexColumn returns the column of ids in a list that has one in each row.
func (l *list) vertexColumn(point ...int) int {
	if given := l.given(columns.VertexID, l.IDColumn); given != nil {
		return given[0]
	}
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
