// Package coordinates reads the file that says where a graph's vertices are.
package coordinates

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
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
	d.Coords, d.Dims = c.draft.Coords, c.draft.Dims
	d.Metric = c.metric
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
	strangerBytes  int64

	dimacs bool // whole numbers may be microdegrees
	metric geo.Metric
	reason string // for the metric; "" until that is known
}

func (c *coordinates) read(file *format.Input) (err error) {
	lines := file.HeadLines(1, "c")
	switch {
	case file.Source != nil:
		err = c.readTable(file)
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
	id = c.spelling(id)
	if slot, ok := c.names.Find(id); ok {
		return c.setSlot(slot, point)
	}
	if c.graph.Declared {
		return fmt.Errorf("vertex %s is not in the graph", text.Quote(id))
	}
	c.strangers = append(c.strangers, string(id))
	c.strangerCoords = append(c.strangerCoords, point...)
	c.strangerBytes += int64(budget.PerVertex + len(id) + 16*len(point))
	return nil
}

// spelling returns 2 for an id such as 2.0, if the graph's ids are all whole numbers.
func (c *coordinates) spelling(id []byte) []byte {
	if _, plain := ids.Parse(id); plain || c.names.Texts() > 0 {
		return id
	}
	if number, ok := ids.ParseWhole(id); ok {
		return strconv.AppendInt(nil, number, 10)
	}
	return id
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
		point = scanPoint(s, point)
		if count < c.names.Count() {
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
	o := file.Options
	isHeader := func(cells []string) bool {
		return columns.Points(cells) != nil || len(cells) > 1 && columns.NamesAny(cells, append(slices.Clone(o.PointColumns), o.ID)...)
	}
	t, err := file.Table(rows.Config{Cells: 3, IsHeader: isHeader, Layer: shape.Point})
	if err != nil {
		return err
	}
	defer t.Close()
	axes, err := axesOf(t, o.PointColumns)
	if err != nil {
		return err
	}
	idColumn, err := c.idColumn(file, t, axes.Columns)
	if err != nil {
		return err
	}
	axes.Degrees = axes.Degrees && o.Metric != geo.Euclidean.String()
	if axes.Degrees {
		c.metric, c.reason = geo.GreatCircle, "in degrees, by the columns' names"
	}
	var point []float64
	for t.Next() {
		if err := cmp.Or(t.CheckRow(), file.Budget.Check(c.strangerBytes)); err != nil {
			return err
		}
		if !slices.ContainsFunc(axes.Columns, func(column int) bool { return !t.Missing(column) }) {
			continue
		}
		id, err := t.ID(idColumn, "vertex")
		if err != nil {
			return err
		}
		point, err = axes.Append(point[:0], t, t.Coordinate)
		if err != nil {
			return err
		}
		if err := c.set(id, point); err != nil {
			return t.Errorf("%w", err)
		}
	}
	return t.Err()
}

// axesOf finds the coordinates: as given, or by their names, or as the numbers after the id.
func axesOf(t *rows.Table, given []string) (columns.Axes, error) {
	axes, err := columns.AxesOf(t, given)
	if err != nil || axes.Columns != nil {
		return axes, err
	}
	for column := t.First + 1; column < t.Width; column++ {
		if t.Numeric(column) || t.Width-t.First == 3 {
			axes.Columns = append(axes.Columns, column)
		}
	}
	if count := len(axes.Columns); count < 2 || count > maxDimensions || count > 2 && t.Header != nil {
		return axes, text.Errorf(t.HeaderLine, "a row should be an id, then x and y, or lon and lat; pick the coordinates from %s with WithPointColumns", t.Names())
	}
	return axes, nil
}

func (c *coordinates) idColumn(file *format.Input, t *rows.Table, point []int) (int, error) {
	if column, err := file.IDColumn(t); column >= 0 || err != nil {
		return column, err
	}
	column, rival := columns.VertexColumn(t, func(id string) bool {
		_, ok := c.names.Find(c.spelling([]byte(id)))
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
