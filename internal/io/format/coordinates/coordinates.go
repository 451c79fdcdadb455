// Package coordinates reads the file that says where a graph's vertices are.
package coordinates

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Add reads the file that the user named, or else the one beside the
// graph. Nobody asked for the latter, so a fault in it is only a warning.
func Add(in *format.Input, d *build.Draft) error {
	path := cmp.Or(in.Options.Coords, in.CoordsBeside)
	if path == "" {
		return nil
	}
	c := &coordinates{graph: in, names: &d.Names}
	err := in.WithCompanion(path, func(file *format.Input) error {
		if err := c.read(file); err != nil {
			return err
		}
		return c.settleMetric(d)
	})
	if err != nil {
		if in.Options.Coords != "" || in.Context.Err() != nil {
			return err
		}
		in.Warn("going on without coordinates: %v", err)
		return nil
	}
	if missing := d.Names.Count() - c.placed; missing > 0 {
		in.Warn("%s has no coordinates for %d of the %d vertices, so A* cannot use them", path, missing, d.Names.Count())
	}
	d.Coords, d.Dims, d.Metric = c.draft.Coords, c.draft.Dims, c.metric
	known := d.Names.Count()
	for i, id := range c.strangers {
		d.SetCoords(d.Names.Slot([]byte(id)), c.strangerCoords[i*d.Dims:(i+1)*d.Dims]...)
	}
	in.Note("coordinates: from %s, %s", path, c.reason)
	if added := d.Names.Count() - known; added > 0 {
		in.Note("vertices: %d without edges, from %s", added, path)
	}
	return nil
}

// coordinates is a file of them being read. It leaves the graph as it is.
type coordinates struct {
	graph *format.Input
	names *ids.Names
	draft build.Draft // for its Coords, by the graph's slots
	// placed counts the graph's vertices that have a point. Strangers are the
	// ids that are not in the graph.
	placed         int
	strangers      []string
	strangerCoords []float64

	dimacs bool // whole numbers may be microdegrees
	metric geo.Metric
	reason string // for the metric; "" until that is known
}

func (c *coordinates) read(file *format.Input) (err error) {
	lines := file.HeadLines(1, "c")
	switch {
	case file.Problem() == "aux" || len(lines) == 1 && len(lines[0]) >= 4 && lines[0][0] == "v" && text.AllWhole(lines[0][1:2]):
		err = c.readCo(file)
	case file.Extension() == ".xyz" && c.graph.Declared:
		err = c.readXYZ(file)
	default:
		err = c.readTable(file)
	}
	if err == nil && c.placed == 0 {
		return errors.New("it gives coordinates to none of the graph's vertices; do the two files spell ids alike?")
	}
	return err
}

// set places the vertex with the given id.
func (c *coordinates) set(id []byte, point []float64) error {
	if slot, ok := c.names.Find(id); ok {
		return c.setSlot(slot, point)
	}
	if c.graph.Declared {
		return fmt.Errorf("vertex %s is not in the graph", text.Quote(id))
	}
	c.strangers, c.strangerCoords = append(c.strangers, string(id)), append(c.strangerCoords, point...)
	return nil
}

func (c *coordinates) setSlot(slot uint32, point []float64) error {
	if old := c.point(slot); old == nil {
		c.placed++
	} else if !slices.Equal(old, point) {
		return fmt.Errorf("vertex %s has other coordinates on an earlier line", text.Quote(c.names.ID(slot)))
	}
	if c.draft.Coords == nil {
		c.draft.Coords = column.Large[float64](c.names.Count() * min(len(point), 3))[:0]
	}
	c.draft.SetCoords(slot, point...)
	return nil
}

// point returns the coordinates of a slot, or nil.
func (c *coordinates) point(slot uint32) []float64 {
	dims, coords := c.draft.Dims, c.draft.Coords
	if at := int(slot) * dims; at < len(coords) && !math.IsNaN(coords[at]) {
		return coords[at : at+dims]
	}
	return nil
}

// maxDimensions bounds the coordinates of a vertex, since every vertex gets room
// for as many as the first.
const maxDimensions = 16

// scanPoint reads the rest of a line: as many numbers as last has, or if that is
// nil, all there are.
func scanPoint(s *text.Scanner, last []float64) []float64 {
	if last == nil {
		last = make([]float64, min(max(s.Words(), 2), maxDimensions))
	}
	for i := range last {
		last[i] = s.Number("coordinate")
	}
	s.End()
	return last
}

// readXYZ reads the coordinates that go with a METIS graph: a line X Y [Z] for
// each vertex in turn.
func (c *coordinates) readXYZ(file *format.Input) error {
	s := file.Scanner()
	var point []float64
	count := 0
	for ; s.NextData("%#"); count++ {
		if point = scanPoint(s, point); count < c.names.Count() {
			s.Check(c.setSlot(uint32(count), point))
		}
	}
	if s.Err() == nil && count != c.names.Count() {
		return fmt.Errorf("it has %d points for the graph's %d vertices", count, c.names.Count())
	}
	return s.Err()
}

// readTable reads rows of an id and its coordinates.
func (c *coordinates) readTable(file *format.Input) error {
	given := file.Options.PointColumns
	t, err := file.Table(rows.Config{Cells: 3, IsHeader: func(cells []string) bool {
		_, ok := columns.FindPoint(cells)
		return ok || len(given) > 0 && len(cells) > 1 && columns.Named(cells, given[0]) >= 0
	}})
	if err != nil {
		return err
	}
	axes, degrees, err := pointColumnsOf(t, given)
	if err != nil {
		return err
	}
	idColumn, err := c.idColumn(file, t, axes)
	if err != nil {
		return err
	}
	if degrees = degrees && file.Options.Metric != geo.Euclidean.String(); degrees {
		c.metric, c.reason = geo.GreatCircle, "in degrees, by the columns' names"
	}
	point := make([]float64, len(axes))
	for t.Next() {
		if err := t.CheckRow(); err != nil {
			return err
		}
		if !slices.ContainsFunc(axes, func(column int) bool { return !rows.IsMissing(t.Cell(column)) }) {
			continue
		}
		id, err := t.ID(idColumn, "vertex")
		if err == nil && degrees {
			point[0], point[1], err = columns.ReadPoint(t, columns.Point{X: axes[0], Y: axes[1], Degrees: true})
		}
		for i := 0; i < len(axes) && err == nil && !degrees; i++ {
			point[i], err = t.Coordinate(axes[i], "coordinate")
		}
		if err != nil {
			return err
		}
		if err := c.set(id, point); err != nil {
			return t.Errorf("%w", err)
		}
	}
	return t.Err()
}

func pointColumnsOf(t *rows.Table, given []string) (axes []int, degrees bool, err error) {
	var names []string
	for _, name := range given {
		column, err := columns.Column(t, "WithPointColumns", name)
		if err != nil {
			return nil, false, err
		}
		if axes = append(axes, column); t.Header != nil {
			names = append(names, t.Header[column])
		}
	}
	if p, ok := columns.FindPoint(names); ok && p.Degrees && len(axes) == 2 {
		return []int{axes[p.X], axes[p.Y]}, true, nil
	}
	if axes != nil {
		return axes, false, nil
	}
	if p, ok := columns.FindPoint(t.Header); ok {
		return []int{p.X, p.Y}, p.Degrees, nil
	}
	for column := t.First + 1; column < t.Width; column++ {
		if t.Numeric(column) || t.Width-t.First == 3 {
			axes = append(axes, column)
		}
	}
	if len(axes) < 2 || len(axes) > maxDimensions || len(axes) > 2 && t.Header != nil {
		return nil, false, text.Errorf(t.HeaderLine,
			"a row should be an id, then x and y, or lon and lat; pick the coordinates from %s with WithPointColumns", t.Names())
	}
	return axes, false, nil
}

func (c *coordinates) idColumn(file *format.Input, t *rows.Table, point []int) (int, error) {
	column, rival := columns.VertexColumn(t, func(id string) bool {
		_, ok := c.names.Find([]byte(id))
		return ok
	}, point...)
	if column < 0 {
		return 0, text.Errorf(t.HeaderLine, "no column holds the vertices' ids")
	}
	if rival >= 0 {
		file.Warn("%s", columns.RivalAdvice(t, column, rival))
	}
	return column, nil
}
