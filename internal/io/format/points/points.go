package points

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// A table with a point in each row. Points are numbered from 1 unless a column
// holds their ids.

func sniffPoints(in *format.Input) bool { return in.Options.KNN > 0 }

// cloud is a table of points while it is read.
type cloud struct {
	*rows.Table
	in   *format.Input
	id   int // a column, or -1
	axes columns.Axes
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
	isHeader := func(cells []string) bool { return columns.Points(cells) != nil }
	t, err := in.Table(rows.Config{Cells: 2, IsHeader: isHeader, Layer: shape.Point})
	if err != nil {
		return err
	}
	defer t.Close()
	c := cloud{Table: t, in: in}
	if err := c.chooseColumns(); err != nil {
		return err
	}
	if in.Options.Header == nil && c.StartsWithColumnNumbers() {
		in.Warn("the first row is read as a point, but could number the columns; WithHeader(true) makes it a header, and WithHeader(false) a point")
	}
	if err := c.readRows(&d.Names); err != nil {
		return err
	}
	if c.id < 0 {
		c.number(&d.Names)
	} else {
		in.Note("ids: %s", c.Name(c.id))
	}
	if c.guessed {
		c.dropLabel()
	}
	d.Coords, d.Dims = c.coords, len(c.axes.Columns)
	if c.axes.Degrees {
		d.Metric = geo.GreatCircle
	} else if !t.System.Degrees {
		d.Origin.Projection = t.System.Name
	}
	in.MergeSpellings(d)
	in.Note("table: %s", c.Describe())
	in.Note("coordinates: %s", c.Names(slices.Compact(slices.Clone(c.axes.Columns))...))
	return linkPoints(in, d)
}

func (c *cloud) readRows(names *ids.Names) error {
	totals := 0
	for count := int64(1); c.Next(); count++ {
		totals = 0
		if c.LooksLikeTotals() {
			totals = c.Line()
		}
		// The coordinates take twice their size while they grow.
		if err := cmp.Or(c.add(names), c.in.Budget.Check(16*int64(len(c.coords))+count*budget.PerVertex+int64(names.TextBytes()))); err != nil {
			return err
		}
	}
	if err := c.Err(); err != nil {
		return err
	}
	c.in.WarnOfTotals(totals, "a point")
	return nil
}

func (c *cloud) chooseColumns() (err error) {
	o := c.in.Options
	if len(c.Sample) == 0 {
		return cmp.Or(c.Err(), errors.New("the file holds no points"))
	}
	c.axes, err = columns.AxesOf(c.Table, o.PointColumns)
	if err != nil {
		return err
	}
	if err := c.chooseID(); err != nil {
		return err
	}
	switch {
	case c.axes.Columns == nil:
		c.axes.Columns, c.guessed = c.numberColumns(), true
		for i := c.First; i < c.Width; i++ {
			if c.NearlyNumeric(i) && i != c.id {
				c.in.Warn("%s is not a coordinate, because its cells are not plain numbers", c.Name(i))
			}
		}
	case o.PointColumns == nil && !c.axes.Degrees && c.axes.Columns[0] != c.axes.Columns[1]:
		if z := columns.Find(c.Header, "z"); z >= 0 {
			c.axes.Columns = append(c.axes.Columns, z)
		}
		if unused := slices.DeleteFunc(c.numberColumns(), c.isAxis); len(unused) > 0 {
			c.in.Warn("the coordinates are %s; to add %s, give WithPointColumns", c.Names(c.axes.Columns...), c.Names(unused...))
		}
	}
	c.axes.Degrees = o.IsGeographic(c.axes.Degrees)
	switch {
	case len(c.axes.Columns) == 0:
		return errors.New("no column holds numbers; choose the coordinates with WithPointColumns, or give WithDelimiter")
	case c.axes.Degrees && len(c.axes.Columns) != 2:
		return fmt.Errorf("a geographic point has a longitude and a latitude, not %s; choose them with WithPointColumns", c.Names(c.axes.Columns...))
	}
	return nil
}

func (c *cloud) isAxis(column int) bool { return slices.Contains(c.axes.Columns, column) }

func (c *cloud) chooseID() (err error) {
	c.id, err = c.in.IDColumn(c.Table)
	if c.id >= 0 || err != nil {
		return err
	}
	c.id = columns.PointID.Find(c.Header)
	if c.id < 0 {
		c.id, c.byName = c.guessID(), true
	}
	if c.isAxis(c.id) {
		c.id = -1
	}
	return nil
}

// guessID returns the column that looks most like the points' ids, or -1.
func (c *cloud) guessID() int {
	name := max(columns.Find(c.Header, "name"), c.First)
	if !c.Numeric(name) && c.Unique(name) && !c.isAxis(name) { // Text that repeats is classes, not names.
		return name
	}
	if key := columns.KeyColumn(c.Table); key >= 0 {
		return key
	}
	firstIsSpare := c.Header != nil && c.axes.Columns != nil && !c.isAxis(c.First)
	if columns.IsKey(c.Table, c.First) && c.Unique(c.First) || firstIsSpare && len(c.Sample) > 2 && c.CountsRows(c.First) {
		return c.First
	}
	return -1
}

// numberColumns returns the columns of numbers that are neither ids nor named
// as labels.
func (c *cloud) numberColumns() (found []int) {
	for i := c.First; i < c.Width; i++ {
		if i != c.id && !columns.Class.Is(rows.CellAt(c.Header, i)) && !columns.IsKey(c.Table, i) && c.Numeric(i) {
			found = append(found, i)
		}
	}
	return found
}

func (c *cloud) add(names *ids.Names) (err error) {
	if err := c.CheckRow(); err != nil {
		return err
	}
	if c.id >= 0 {
		err = c.addID(names)
	}
	if err != nil && !c.byName {
		return err
	}
	if err != nil {
		c.in.Warn("the points are numbered from 1, because %s cannot give their ids: %v", c.Name(c.id), err)
		c.id, *names = -1, ids.Names{}
	}
	c.coords, err = c.axes.Append(c.coords, c.Table, c.Number)
	return err
}

func (c *cloud) addID(names *ids.Names) error {
	id, err := c.ID(c.id, "id")
	if err != nil {
		return err
	}
	before := names.Count()
	if int(names.Slot(id)) < before {
		return c.Errorf("point %s is listed twice", text.Quote(id))
	}
	return nil
}

// number gives ids to points whose table names none. A first column that counts
// the rows from 0 or 1 is ids, if that leaves two coordinates.
func (c *cloud) number(names *ids.Names) {
	dims := len(c.axes.Columns)
	n, first := len(c.coords)/dims, 1.0
	counts := c.guessed && dims > 2 && n > 2 && c.axes.Columns[0] == c.First && (c.coords[0] == 0 || c.coords[0] == 1)
	for i := 1; i < n && counts; i++ {
		counts = c.coords[i*dims] == c.coords[0]+float64(i)
	}
	if counts {
		first = c.coords[0]
		c.drop(0, "counts the rows, so it gives the ids")
	} else if c.firstMayBeIDs() {
		c.in.Warn("the points are numbered from 1, although the first column may be their ids; WithIDColumn(%d) takes it for them", c.First+1)
	}
	names.Declare(int64(first), n)
	c.in.Note("ids: the rows, counted from %v", first)
}

// firstMayBeIDs reports whether the first column is whole numbers that all differ
// and do not just count from 1, beside coordinates that are others or are fractions.
func (c *cloud) firstMayBeIDs() bool {
	hasFractions := func(column int) bool { return c.CountCells(column, rows.IsFraction) > 0 }
	spare := !c.isAxis(c.First) || c.guessed && len(c.axes.Columns) > 2 && slices.ContainsFunc(c.axes.Columns, hasFractions)
	countsFromOne := c.CountsRows(c.First) && rows.CellAt(c.Sample[0], c.First) == "1"
	return spare && !countsFromOne && len(c.Sample) > 1 && c.AllCells(c.First, rows.IsWhole) && c.Unique(c.First)
}

// dropLabel takes out a last column of classes, as data sets for machine
// learning have: a few small whole numbers, where every other column has many
// more values.
func (c *cloud) dropLabel() {
	const mostClasses, contrast = 16, 4
	dims := len(c.axes.Columns)
	if dims < 3 || c.axes.Columns[dims-1] < len(c.Header) && strings.EqualFold(c.Header[c.axes.Columns[dims-1]], "z") {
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
	c.in.Warn("%s %s; to make it a coordinate, give WithPointColumns", c.Name(c.axes.Columns[axis]), reason)
	kept := c.coords[:0]
	for i, x := range c.coords {
		if i%len(c.axes.Columns) != axis {
			kept = append(kept, x)
		}
	}
	c.coords, c.axes.Columns = kept, slices.Delete(c.axes.Columns, axis, axis+1)
}
