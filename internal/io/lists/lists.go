// Package lists reads the lists that go with a graph: pairs, vertices, and edges
// to close or reweight. They may be compressed, and in any source or dialect that
// package rows reads. The graph's ids tell a header from a first row.
//
// Every error is a *loader.ParseError.
package lists

import (
	"cmp"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/option"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/loader"
)

// Options says how to read a list. The zero Options detects everything.
type Options struct {
	Name string // of the file, for messages
	rows.Dialect
	// Prefer names the column of a vertex list to read, if it has that column:
	// "source" or "target", so that one file of pairs can serve as both lists.
	Prefer string
	// IDColumn names the column of a vertex list's ids, or of the labels of points.
	// FromColumn and ToColumn name that of a pair's end, or its two coordinates with
	// a comma between. They are shared by a call's lists, so a list of vertices that
	// lacks such a column is read as usual, with a warning.
	IDColumn, FromColumn, ToColumn string
	// PointColumns names the coordinates in a list of vertices, if it has those names.
	PointColumns []string
	// Keep names the columns whose cells are handed on unchanged.
	Keep []string
	// Sought, if not nil, lets a list lack some of those, as another may have them. It
	// gets each name, with the error for one that is left out.
	Sought func(name string, err error)
	// Demand names the column of each pair's number of trips. Without one that is 1,
	// except in a TNTP table of trips.
	Demand string
	// CountsTrips means that the answers depend on the demand, so that a likely column gets a warning.
	CountsTrips bool
	// LoadLimit is as loader.WithLoadLimit.
	LoadLimit int64
	// KeepGoing makes a bad row of a vertex list an Entry with an Err.
	KeepGoing bool
	// Warn, if not nil, is told of a guess that the user should check.
	Warn func(message string)
}

// Endpoint is a vertex, or a point for the caller to snap to one.
type Endpoint struct {
	Vertex graph.Vertex // zero for a point

	IsPoint bool
	Degrees bool    // the header calls X and Y longitude and latitude
	X, Y    float64 // of a point

	// Label is a point's id or name, or "" if the list gives none. In a bad row
	// it is the id as written. Otherwise it is "": the graph has the id.
	Label string
}

// list is one list being read.
type list struct {
	Options
	g      *graph.Graph
	t      *rows.Table
	kept   []int // the columns of Keep
	budget budget.Budget
	byName map[string][]namedEdge // the arcs by the file's own ids, once a row needs them
	// openWeights is what openWeight has found so far.
	openWeights map[namedEdge]float64
	// ifPoints is the advice for a list that has points where ids belong.
	ifPoints string
}

func (l *list) isVertex(id string) bool {
	_, ok := lookUp(l.g, []byte(id))
	return ok
}

// namesMore reports whether a header such as source,target is still one, although
// the graph has vertices of those names.
func (l *list) namesMore(cells []string) bool {
	return columns.Weights(cells) != nil || l.Header != nil && *l.Header
}

func (l *list) warnOfRowNames() {
	if l.t.HidesRowNames() {
		l.warnf(l.t.HeaderLine, "the rows have one cell more than the header; "+rows.RowNamesAdvice)
	}
}

func (l *list) hasTextIDs() bool { return layout.Of(l.g).IDs.HasText() }

// wantsPoints reports whether to read a list's points rather than the given
// column beside them. The column wins if it holds vertices, and the graph has
// nothing to snap points to.
func (l *list) wantsPoints(id int) bool {
	return layout.Of(l.g).Geometry.Dims > 0 || !l.holdsVertices(id)
}

// holdsVertices reports whether there is such a column, and it starts with a vertex.
func (l *list) holdsVertices(column int) bool {
	sample := l.t.Sample
	return column >= 0 && len(sample) > 0 && column < len(sample[0]) && l.isVertex(sample[0][column])
}

func (l *list) vertex(column int, what string) (graph.Vertex, error) {
	id, err := l.t.ID(column, what)
	if err != nil {
		return graph.Vertex{}, cmp.Or(l.t.Fault(), err)
	}
	v, err := Find(l.g, id)
	switch {
	case err == nil:
		return v, nil
	case l.seemsPoints():
		return v, l.t.Errorf("%w; %s", err, l.ifPoints)
	}
	return v, l.t.Errorf("%w", err)
}

// place is where a row gives an endpoint.
type place struct {
	what  string
	id    int // -1 if there is none
	point *columns.Point
}

func (l *list) endpoint(p place) (e Endpoint, err error) {
	if p.point == nil {
		e.Vertex, err = l.vertex(p.id, p.what)
		return e, err
	}
	e = Endpoint{IsPoint: true, Degrees: p.point.Degrees, Label: l.label(p)}
	e.X, e.Y, err = p.point.Read(l.t)
	return e, cmp.Or(l.t.Fault(), err)
}

func (l *list) label(p place) string {
	if len(l.t.Cell(p.id)) == 0 {
		return ""
	}
	id, _ := l.t.ID(p.id, p.what) // A label that is too long is left out.
	return string(id)
}

func (l *list) name() string { return cmp.Or(l.Name, "input") }

func (l *list) warnf(line int, format string, args ...any) {
	if l.Warn != nil {
		l.Warn(l.placed(text.Errorf(line, format, args...)).Error())
	}
}

// placed names the file in an error. Lists are read for the command, so it also
// names flags.
func (l *list) placed(err error) error {
	if err == nil {
		return nil
	}
	fault := text.InFile(l.name(), err)
	return &loader.ParseError{File: fault.File, Line: fault.Line, Err: option.Error(fault.Err)}
}
