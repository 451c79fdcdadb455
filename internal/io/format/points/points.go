package points

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// A table with a point in each row. Points are numbered from 1 unless a column
// holds their ids.

func sniffPoints(in *format.Input) bool { return in.Options.KNN > 0 }

// cloud is a table of points while it is read.
type cloud struct {
	*rows.Table
	in      *format.Input
	id      int   // a column, or -1
	axes    []int // columns
	degrees bool
	// byName means that the id column only looked like one.
	byName bool
	// guessed means that the axes are simply the columns of numbers.
	guessed bool
	coords  []float64
}

func readPoints(in *format.Input, d *build.Draft) error {
	if in.Options.KNN == 0 {
		return errNeedsKNN
	}
	r, err := in.Table(rows.Config{Cells: 2, IsHeader: func(cells []string) bool {
		_, ok := columns.FindPoint(cells)
		return ok
	}})
	if err != nil {
		return err
	}
	c := cloud{Table: r, in: in}
	if err := c.chooseColumns(); err != nil {
		return err
	}
	if in.Options.Header == nil && c.StartsWithColumnNumbers() {
		in.Warn("the first row is read as a point, but could number the columns; WithHeader(true) makes it a header, and WithHeader(false) a point")
	}
	totals := 0
	for c.Next() {
		if totals = 0; c.LooksLikeTotals() {
			totals = c.Line()
		}
		if err := c.add(&d.Names); err != nil {
			return err
		}
	}
	if err := cmp.Or(c.Err(), c.CheckDecimals()); err != nil {
		return err
	}
	in.WarnOfTotals(totals, "a point")
	if c.id < 0 {
		c.number(&d.Names)
	} else {
		in.Note("ids: %s", c.Name(c.id))
	}
	if c.guessed {
		c.dropLabel()
	}
	if d.Coords, d.Dims = c.coords, len(c.axes); c.degrees {
		d.Metric = geo.GreatCircle
	}
	in.Note("table: %s", c.Describe())
	in.Note("coordinates: %s", c.Names(c.axes...))
	return linkPoints(in, d)
}

var (
	pointIDNames    = []string{"id", "vertex", "vertexid", "node", "nodeid", "pointid", "osmid", "stopid", "index"}
	pointLabelNames = []string{"label", "class", "category", "cluster", "target", "group", "type"}
)

func (c *cloud) chooseColumns() error {
	if len(c.Sample) == 0 {
		return cmp.Or(c.Err(), errors.New("the file holds no points"))
	}
	for _, name := range c.in.Options.PointColumns {
		column, err := columns.Column(c.Table, "WithPointColumns", name)
		if err != nil {
			return err
		}
		c.axes = append(c.axes, column)
	}
	named, ok := columns.FindPoint(c.Header)
	if c.id = columns.Find(c.Header, pointIDNames...); c.id < 0 {
		c.id, c.byName = c.guessID(ok && named.X != c.First && named.Y != c.First), true
	}
	if slices.Contains(c.axes, c.id) {
		c.id = -1
	}
	switch {
	case c.axes != nil:
		if c.degrees = named.Degrees && len(c.axes) == 2 && slices.Contains(c.axes, named.X) && slices.Contains(c.axes, named.Y); c.degrees {
			c.axes = []int{named.X, named.Y}
		}
	case ok:
		c.axes, c.degrees = []int{named.X, named.Y}, named.Degrees
		if z := columns.Find(c.Header, "z"); z >= 0 && !named.Degrees {
			c.axes = append(c.axes, z)
		}
		if unused := slices.DeleteFunc(c.numberColumns(), func(i int) bool { return slices.Contains(c.axes, i) }); len(unused) > 0 && !c.degrees {
			c.in.Warn("the coordinates are %s; to add %s, give WithPointColumns", c.Names(c.axes...), c.Names(unused...))
		}
	default:
		c.axes, c.guessed = c.numberColumns(), true
		for i := c.First; i < c.Width; i++ {
			if c.NearlyNumeric(i) {
				c.in.Warn("%s is not a coordinate, because its cells are not plain numbers", c.Name(i))
			}
		}
	}
	c.degrees = c.in.Options.IsGeographic(c.degrees)
	switch {
	case len(c.axes) == 0:
		return errors.New("no column holds numbers; choose the coordinates with WithPointColumns, or give WithDelimiter")
	case c.degrees && len(c.axes) != 2:
		return fmt.Errorf("a geographic point has a longitude and a latitude, not %s; choose them with WithPointColumns", c.Names(c.axes...))
	}
	return nil
}

// keyName matches the name of a frame's index, and names such as store_id.
var keyName = regexp.MustCompile(`^(Unnamed: 0)?$|[ _.-](?i:id)$|[a-z]I[Dd]$`)

// guessID returns the column that looks most like the points' ids, or -1. The
// first is spare if the header names other columns as the coordinates.
func (c *cloud) guessID(firstIsSpare bool) int {
	if name := max(columns.Find(c.Header, "name"), c.First); !c.Numeric(name) && c.distinct(name) { // Text that repeats is classes, not names.
		return name
	}
	for i := c.First; i < len(c.Header); i++ {
		if !columns.IsRowID(c.Header[i]) && keyName.MatchString(c.Header[i]) && c.distinct(i) {
			return i
		}
	}
	if c.isKey(c.First) && c.distinct(c.First) || firstIsSpare && len(c.Sample) > 2 && c.CountsRows(c.First) {
		return c.First
	}
	return -1
}

// isKey reports whether a column's name says that it is no coordinate. Only the
// first column can be an index.
func (c *cloud) isKey(column int) bool {
	return column < len(c.Header) && keyName.MatchString(c.Header[column]) && (column == c.First || c.Header[column] != "")
}

func (c *cloud) distinct(column int) bool { return c.Distinct(column) == len(c.Sample) }

// numberColumns returns the columns of numbers that are neither ids nor named
// as labels.
func (c *cloud) numberColumns() []int {
	var found []int
	for i := c.First; i < c.Width; i++ {
		label := i < len(c.Header) && slices.Contains(pointLabelNames, columns.Key(c.Header[i]))
		if i != c.id && !label && !c.isKey(i) && c.Numeric(i) {
			found = append(found, i)
		}
	}
	return found
}

func (c *cloud) add(names *ids.Names) error {
	if err := c.CheckRow(); err != nil {
		return err
	}
	if c.id >= 0 {
		id, err := c.ID(c.id, "id")
		if before := names.Count(); err == nil && int(names.Slot(id)) < before {
			err = c.Errorf("point %s is listed twice", text.Quote(id))
		}
		if err != nil && !c.byName {
			return err
		} else if err != nil {
			c.in.Warn("the points are numbered from 1, because %s cannot give their ids: %v", c.Name(c.id), err)
			c.id, *names = -1, ids.Names{}
		}
	}
	if c.degrees {
		lon, lat, err := columns.ReadPoint(c.Table, columns.Point{X: c.axes[0], Y: c.axes[1], Degrees: true})
		c.coords = append(c.coords, lon, lat)
		return err
	}
	for _, column := range c.axes {
		x, err := c.Number(column, "coordinate")
		if err != nil {
			return err
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return c.Errorf("coordinate %s is not a finite number", text.Quote(c.Cell(column)))
		}
		c.coords = append(c.coords, x)
	}
	return nil
}

// number gives ids to points whose table names none. A first column that counts
// the rows from 0 or 1 is ids, if that leaves two coordinates.
func (c *cloud) number(names *ids.Names) {
	dims := len(c.axes)
	n, first := len(c.coords)/dims, 1.0
	counts := c.guessed && dims > 2 && n > 2 && c.axes[0] == c.First && (c.coords[0] == 0 || c.coords[0] == 1)
	for i := 1; i < n && counts; i++ {
		counts = c.coords[i*dims] == c.coords[0]+float64(i)
	}
	if counts {
		first = c.coords[0]
		c.drop(0, "counts the rows, so it gives the ids")
	}
	names.Declare(int64(first), n)
	c.in.Note("ids: the rows, counted from %v", first)
}

// dropLabel takes out a last column of classes, as data sets for machine
// learning have: a few small whole numbers, where every other column has many
// more values.
func (c *cloud) dropLabel() {
	const mostClasses, contrast = 16, 4
	dims := len(c.axes)
	if dims < 3 || c.axes[dims-1] < len(c.Header) && strings.EqualFold(c.Header[c.axes[dims-1]], "z") {
		return
	}
	values := func(axis, enough int) map[float64]bool {
		seen := map[float64]bool{}
		for i := axis; i < len(c.coords) && len(seen) < enough; i += dims {
			seen[c.coords[i]] = true
		}
		return seen
	}
	classes := values(dims-1, mostClasses+1)
	for x := range classes {
		if x < -1 || x > mostClasses || x != float64(int(x)) {
			return
		}
	}
	for axis := range dims - 1 {
		if len(classes) < 2 || len(values(axis, contrast*len(classes))) < contrast*len(classes) {
			return
		}
	}
	c.drop(dims-1, fmt.Sprintf("has only %d values, so it is taken for a label", len(classes)))
}

func (c *cloud) drop(axis int, reason string) {
	c.in.Warn("%s %s; to make it a coordinate, give WithPointColumns", c.Name(c.axes[axis]), reason)
	kept := c.coords[:0]
	for i, x := range c.coords {
		if i%len(c.axes) != axis {
			kept = append(kept, x)
		}
	}
	c.coords, c.axes = kept, slices.Delete(c.axes, axis, axis+1)
}
