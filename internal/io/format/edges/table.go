package edges

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/source/database"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// readEdgeList reads a table with a row for each edge.
func readEdgeList(in *format.Input, d *build.Draft) error {
	_, err := readEdgeRows(in, d, 0)
	return err
}

// edgeTable is an edge list being read.
type edgeTable struct {
	in *format.Input
	t  *rows.Table
	d  *build.Draft
	edgeColumns
	ends  endReader
	ways  wayReader
	lines *lineReader // nil unless the rows have geometry

	rows    int
	lastID  uint32         // of the edges so far, dropped ones included
	skipped map[string]int // rows, by what they lack
	twoWay  []bool         // by entry of the draft, if a direction column is applied
}

// Reading checks the budget, and estimates the rows that are left, once in so many rows.
const (
	rowsPerCheck    = 1 << 8
	rowsPerEstimate = 1 << 16
)

// readEdgeRows returns the number of rows. In a table without a header, the
// given number of columns come before the source.
func readEdgeRows(in *format.Input, d *build.Draft, leading int) (count int, err error) {
	isHeader := func(cells []string) bool { return namesEdgeColumns(in.Options, cells) }
	t, err := in.Table(rows.Config{Cells: 2, IsHeader: isHeader, Layer: shape.Line})
	if err != nil {
		return 0, err
	}
	defer t.Close()
	if len(t.Sample) == 0 {
		return 0, t.Err()
	}
	e := &edgeTable{in: in, t: t, d: d, skipped: map[string]int{}}
	if err := e.checkShape(); err != nil {
		return 0, err
	}
	if err := e.pickColumns(leading); err != nil {
		return 0, e.explainRagged(err)
	}
	e.warnOfUnusedColumns()
	if err := e.readRows(); err != nil {
		return 0, e.explainRagged(err)
	}
	return e.rows, e.finish()
}

func (e *edgeTable) readRows() error {
	t := e.t
	e.in.Grow(e.d, t.Rows)
	// Totals under the name of an end join a vertex of their own, and so change no distance.
	labelled := t.First != e.source && t.First != e.target
	totals := 0
	for t.Next() {
		totals = 0
		if labelled && t.LooksLikeTotals() {
			totals = t.Line()
		}
		e.rows++
		if e.rows%rowsPerEstimate == 0 {
			e.in.ReserveRest(e.d)
		}
		if e.rows%rowsPerCheck == 0 || e.lines != nil {
			if err := e.in.CheckRoom(0, 0); err != nil {
				return err
			}
		}
		if err := e.readRow(); err != nil {
			return err
		}
	}
	if err := t.Err(); err != nil {
		return err
	}
	e.in.WarnOfTotals(totals, "an edge")
	return nil
}

func (e *edgeTable) finish() error {
	if err := e.checkFirstRow(); err != nil {
		return err
	}
	e.d.Origin.Weight = rows.CellAt(e.t.Header, e.weight)
	e.d.Origin.EdgeIDs = rows.CellAt(e.t.Header, e.edgeID)
	e.in.Note("table: %s", e.t.Describe())
	e.in.Note("columns: %s", e.describe())
	for _, lack := range slices.Sorted(maps.Keys(e.skipped)) {
		e.in.Warn("skipped %s %s", text.Plural(e.skipped[lack], "row"), lack)
	}
	e.warnOfUnappliedDirection()
	if e.lines != nil {
		if err := e.finishLines(); err != nil {
			return err
		}
	}
	e.in.MergeSpellings(e.d)
	e.warnOfOddIDs()
	e.in.ApplyDirections(e.d, e.twoWay)
	return nil
}

// costs is what a row says of its edge besides the ends.
type costs struct {
	way               way
	forward, backward float64
	length            float64
}

// errSkipped is for a row that has been dropped, as the user allowed.
var errSkipped = errors.New("the row is skipped")

// skip drops the current row if the user allows that, and else says what it lacks.
func (e *edgeTable) skip(lack, fault string) error {
	if !e.in.Options.SkipUnweighted {
		return e.t.Errorf("%s; WithSkipUnweighted drops such rows", fault)
	}
	e.skipped[lack]++
	return errSkipped
}

func (e *edgeTable) readRow() error {
	if err := e.t.CheckRow(); err != nil {
		return err
	}
	var err error
	if e.source < 0 {
		err = e.readLines()
	} else {
		err = e.readEdge()
	}
	if err == errSkipped { //nolint:errorlint // It is never wrapped, and this runs for each row.
		e.lastID++
		return nil
	}
	return err
}

// readEdge reads a row that has the ids of its ends.
func (e *edgeTable) readEdge() error {
	source, err := e.readEnd(e.source, "source")
	if err != nil {
		return err
	}
	target, err := e.readEnd(e.target, "target")
	if err != nil {
		return err
	}
	var c costs
	if err := e.readCosts(&c); err != nil {
		return err
	}
	tail, head := e.slot(source), e.slot(target)
	e.add(tail, head, &c)
	if e.lines != nil {
		return e.placeEdge(tail, head)
	}
	return nil
}

func (e *edgeTable) readCosts(c *costs) (err error) {
	t := e.t
	c.way, c.forward = forward, 1
	if e.weight >= 0 && t.Missing(e.weight) {
		return e.skip("without a weight", "the weight is missing")
	}
	if e.cost >= 0 {
		c.way, err = e.openWays()
		if err != nil {
			return err
		}
	}
	if e.direction >= 0 {
		if err := e.readWay(c); err != nil {
			return err
		}
	}
	if e.weight >= 0 && (c.way&forward != 0 || e.cost < 0) {
		c.forward, err = e.readWeight(e.weight)
		if err != nil {
			return err
		}
	}
	c.backward = c.forward
	if e.reverseWeight >= 0 && c.way&backward != 0 {
		c.backward, err = e.readWeight(e.reverseWeight)
		if err != nil {
			return err
		}
	}
	if e.length >= 0 && !math.IsInf(min(c.forward, c.backward), 1) {
		c.length, err = e.readLength()
	}
	return err
}

// openWays reads pgRouting's costs. A negative one means that the edge does not run that way.
func (e *edgeTable) openWays() (open way, err error) {
	for i, column := range [...]int{e.cost, e.reverseCost} {
		if e.t.Missing(column) {
			continue
		}
		cost, err := e.t.Number(column, "cost")
		if err != nil {
			return 0, err
		}
		if cost >= 0 {
			open |= [...]way{forward, backward}[i]
		}
	}
	return open, nil
}

func (e *edgeTable) readWeight(column int) (float64, error) {
	w, err := e.t.Number(column, "weight")
	if err != nil || w >= 0 && w <= layout.MaxWeight {
		return w, err
	}
	err = text.CheckWeight(w, e.t.Cell(column))
	isNoEdge := w < 0 && strings.Contains(columns.Key(rows.CellAt(e.t.Header, column)), "cost") // as pgRouting writes it
	switch {
	case err == nil:
		return w, nil
	case isNoEdge && e.t.Kind == database.Postgres:
		return math.Inf(1), nil
	case isNoEdge:
		return 0, e.skipNegative(err)
	}
	return 0, e.t.Errorf("%w", err)
}

// skipNegative is skip for a cost such as -1.
func (e *edgeTable) skipNegative(fault error) error {
	if !e.in.Options.SkipUnweighted {
		return e.t.Errorf("%w; if it means no edge, WithSkipUnweighted drops such rows", fault)
	}
	return e.skip("with a negative cost", "")
}

func (e *edgeTable) readLength() (float64, error) {
	length, err := e.t.Number(e.length, "length")
	if err != nil || length >= 0 && length <= layout.MaxWeight {
		return length, err
	}
	return 0, e.t.Errorf("%w", layout.CheckWeight(length, ""))
}

// add adds the next edge, in each way that it runs.
func (e *edgeTable) add(tail, head uint32, c *costs) {
	d := e.d
	e.lastID++
	if e.length >= 0 {
		d.Lengths = append(padded(d.Lengths, e.lastID-1), c.length)
	}
	if e.edgeID >= 0 {
		name := e.t.Cell(e.edgeID)
		d.Details.Names.Put(int(e.lastID)-1, name[:min(len(name), text.MaxID)])
	}
	if e.direction >= 0 && e.cost < 0 && c.way != closed {
		e.twoWay = append(e.twoWay, c.way == both)
	} else if e.ways.idle >= 0 {
		e.watchIdleDirection(tail, head)
	}
	if c.way&forward != 0 {
		d.AddEdge(tail, head, c.forward, e.lastID)
	}
	// Without costs of its own, the way back of a two-way edge is left to ApplyDirections.
	if c.way == backward || c.way == both && e.cost >= 0 {
		d.AddEdge(head, tail, c.backward, e.lastID)
	}
}

// padded returns values with zeros added, for the edges that were dropped.
func padded(values []float64, length uint32) []float64 {
	return append(values, make([]float64, int(length)-len(values))...)
}
