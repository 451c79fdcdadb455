package edges

import (
	"errors"
	"maps"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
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
	plain := max(e.length, e.direction, e.edgeID, e.cost, e.ways.idle) < 0 && e.lines == nil && e.ends.numbered
	totals := 0
	for t.Next() {
		totals = 0
		if labelled && t.LooksLikeTotals() {
			totals = t.Line()
		}
		e.rows++
		if e.rows%rowsPerEstimate == 0 && t.Kind == "" {
			e.in.ReserveRest(e.d)
		}
		if e.rows%rowsPerCheck == 0 || e.lines != nil {
			// A point of a line is read, then kept, and so takes about as much as an edge.
			if err := e.in.CheckRoom(e.lines.mostPoints(t), 0); err != nil {
				return err
			}
		}
		if plain && e.readPlainRow() {
			continue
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

// readPlainRow is the short way through most large tables, whose rows are two whole
// ids and a weight. It leaves any other row to readRow.
func (e *edgeTable) readPlainRow() bool {
	t, d := e.t, e.d
	source, sourceOK := t.WholeID(e.source)
	target, targetOK := t.WholeID(e.target)
	weight, weightOK := 1.0, true
	if e.weight >= 0 {
		weight, weightOK = t.PlainNumber(e.weight)
	}
	if !sourceOK || !targetOK || !weightOK || weight < 0 || weight > layout.MaxWeight || !t.Fits() {
		return false
	}
	e.lastID++
	d.AddEdge(d.Names.NumberSlot(source), d.Names.NumberSlot(target), weight, e.lastID)
	return true
}

func (e *edgeTable) finish() error {
	if err := e.checkFirstRow(); err != nil {
		return err
	}
	e.d.Origin.Weight = rows.CellAt(e.t.Header, e.weight)
	e.d.Origin.Length = rows.CellAt(e.t.Header, e.length)
	e.d.Origin.Direction = rows.CellAt(e.t.Header, e.direction)
	if e.reverseWeight != e.weight {
		e.d.Origin.ReverseWeight = rows.CellAt(e.t.Header, e.reverseWeight)
	}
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
