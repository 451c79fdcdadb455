package loader

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// beside returns the file that lies next to path with another extension,
// compressed or not, or "".
func beside(path, extension string) string {
	if path == "" {
		return ""
	}
	stem, _, packing := splitName(path)
	for _, suffix := range []string{packing, "", ".gz", ".bz2", ".xz", ".zst"} {
		if info, err := os.Stat(stem + extension + suffix); err == nil && info.Mode().IsRegular() {
			return stem + extension + suffix
		}
	}
	return ""
}

// withCompanion reads a file that goes with the graph's. Its dialect is its own,
// so of the options for tables only the decimal mark holds for it.
func (in *input) withCompanion(path string, use func(*input) error) error {
	o := *in.opts
	o.progress, o.header, o.delimiter = nil, nil, 0
	return withFile(in.ctx, path, &o, use)
}

// expectCoordinates says that the format keeps its coordinates in a file beside
// the graph's, with the given extension.
func (in *input) expectCoordinates(extension string) {
	in.coordsBeside = beside(in.path, extension)
	if folder, name := filepath.Split(in.path); in.coordsBeside == "" && strings.HasPrefix(name, "USA-road-t.") {
		// The DIMACS challenge's travel-time graphs share the files of its distance graphs.
		in.coordsBeside = beside(folder+strings.Replace(name, "-t.", "-d.", 1), extension)
	}
}

// addCoordinates reads the file that the user named, or else the one beside the
// graph. Nobody asked for the latter, so a fault in it is only a warning.
func (in *input) addCoordinates(d *build.Draft) error {
	path := cmp.Or(in.opts.coords, in.coordsBeside)
	if path == "" {
		return nil
	}
	c := &coordinates{graph: in, names: &d.Names}
	err := in.withCompanion(path, func(file *input) error {
		if err := c.read(file); err != nil {
			return err
		}
		return c.settleMetric(d)
	})
	if err != nil {
		if in.opts.coords != "" || in.ctx.Err() != nil {
			return err
		}
		in.warn("going on without coordinates: %v", err)
		return nil
	}
	if missing := d.Names.Count() - c.placed; missing > 0 {
		in.warn("%s has no coordinates for %d of the %d vertices, so A* cannot use them", path, missing, d.Names.Count())
	}
	d.Coords, d.Dims, d.Metric = c.draft.Coords, c.draft.Dims, c.metric
	known := d.Names.Count()
	for i, id := range c.strangers {
		d.SetCoords(d.Names.Slot([]byte(id)), c.strangerCoords[i*d.Dims:(i+1)*d.Dims]...)
	}
	in.note("coordinates: from %s, %s", path, c.reason)
	if added := d.Names.Count() - known; added > 0 {
		in.note("vertices: %d without edges, from %s", added, path)
	}
	return nil
}

// coordinates is a file of them being read. It leaves the graph as it is.
type coordinates struct {
	graph *input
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

func (c *coordinates) read(file *input) (err error) {
	rows := file.headLines(1, "c")
	switch {
	case file.problem() == "aux" || len(rows) == 1 && len(rows[0]) >= 4 && rows[0][0] == "v" && allWhole(rows[0][1:2]):
		err = c.readCo(file)
	case file.extension() == ".xyz" && c.graph.declared:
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
	if c.graph.declared {
		return fmt.Errorf("vertex %s is not in the graph", table.Quote(id))
	}
	c.strangers, c.strangerCoords = append(c.strangers, string(id)), append(c.strangerCoords, point...)
	return nil
}

func (c *coordinates) setSlot(slot uint32, point []float64) error {
	if old := c.point(slot); old == nil {
		c.placed++
	} else if !slices.Equal(old, point) {
		return fmt.Errorf("vertex %s has other coordinates on an earlier line", table.Quote(c.names.ID(slot)))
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
func scanPoint(s *scanner, last []float64) []float64 {
	if last == nil {
		last = make([]float64, min(max(s.words(), 2), maxDimensions))
	}
	for i := range last {
		last[i] = s.number("coordinate")
	}
	s.end()
	return last
}

// readXYZ reads the coordinates that go with a METIS graph: a line X Y [Z] for
// each vertex in turn.
func (c *coordinates) readXYZ(file *input) error {
	s := file.scanner()
	var point []float64
	count := 0
	for ; s.nextData("%#"); count++ {
		if point = scanPoint(s, point); count < c.names.Count() {
			s.check(c.setSlot(uint32(count), point))
		}
	}
	if s.err == nil && count != c.names.Count() {
		return fmt.Errorf("it has %d points for the graph's %d vertices", count, c.names.Count())
	}
	return s.err
}

// readTable reads rows of an id and its coordinates.
func (c *coordinates) readTable(file *input) error {
	given := file.opts.pointColumns
	t, err := file.table(table.Config{Cells: 3, IsHeader: func(cells []string) bool {
		_, ok := table.FindPoint(cells)
		return ok || len(given) > 0 && len(cells) > 1 && table.Named(cells, given[0]) >= 0
	}})
	if err != nil {
		return err
	}
	columns, degrees, err := pointColumnsOf(t, given)
	if err != nil {
		return err
	}
	idColumn, err := c.idColumn(file, t, columns)
	if err != nil {
		return err
	}
	if degrees = degrees && file.opts.metric != geo.Euclidean.String(); degrees {
		c.metric, c.reason = geo.GreatCircle, "in degrees, by the columns' names"
	}
	point := make([]float64, len(columns))
	for t.Next() {
		if err := t.CheckRow(); err != nil {
			return err
		}
		if !slices.ContainsFunc(columns, func(column int) bool { return !isMissing(t.Cell(column)) }) {
			continue
		}
		id, err := t.ID(idColumn, "vertex")
		if err == nil && degrees {
			point[0], point[1], err = t.ReadPoint(table.Point{X: columns[0], Y: columns[1], Degrees: true})
		}
		for i := 0; i < len(columns) && err == nil && !degrees; i++ {
			point[i], err = t.Coordinate(columns[i], "coordinate")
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

func pointColumnsOf(t *table.Reader, given []string) (columns []int, degrees bool, err error) {
	var names []string
	for _, name := range given {
		column, err := t.Column("--point-columns", name)
		if err != nil {
			return nil, false, err
		}
		if columns = append(columns, column); t.Header != nil {
			names = append(names, t.Header[column])
		}
	}
	if p, ok := table.FindPoint(names); ok && p.Degrees && len(columns) == 2 {
		return []int{columns[p.X], columns[p.Y]}, true, nil
	}
	if columns != nil {
		return columns, false, nil
	}
	if p, ok := table.FindPoint(t.Header); ok {
		return []int{p.X, p.Y}, p.Degrees, nil
	}
	for column := t.First + 1; column < t.Width; column++ {
		if t.Numeric(column) || t.Width-t.First == 3 {
			columns = append(columns, column)
		}
	}
	if len(columns) < 2 || len(columns) > maxDimensions || len(columns) > 2 && t.Header != nil {
		return nil, false, table.Errorf(t.HeaderLine,
			"a row should be an id, then x and y, or lon and lat; pick the coordinates from %s with --point-columns", t.Names())
	}
	return columns, false, nil
}

func (c *coordinates) idColumn(file *input, t *table.Reader, point []int) (int, error) {
	column, rival := t.VertexColumn(func(id string) bool {
		_, ok := c.names.Find([]byte(id))
		return ok
	}, point...)
	if column < 0 {
		return 0, table.Errorf(t.HeaderLine, "no column holds the vertices' ids")
	}
	if rival >= 0 {
		file.warn("%s", t.RivalAdvice(column, rival))
	}
	return column, nil
}
