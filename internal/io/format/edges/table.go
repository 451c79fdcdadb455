package edges

import (
	"bytes"
	"cmp"

	"golang.org/x/text/unicode/norm"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// readEdgeList reads a table with a row for each edge: a CSV file, or a plain
// list of SOURCE TARGET [WEIGHT].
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

	rows, skipped int
	texts         int // ids that are not whole numbers
	stray         string
	strayLine     int      // of the text id that is likeliest to be a mistake
	straySure     bool     // it is a mistake, if other ids are whole numbers
	decomposed    []string // the first ids that have an accent apart from its letter
	twoWay        []bool   // by entry of the draft, if there is a direction column
}

// readEdgeRows returns the number of rows. In a table without a header, the
// given number of columns come before the source.
func readEdgeRows(in *format.Input, d *build.Draft, leading int) (count int, err error) {
	e := &edgeTable{in: in, d: d}
	if e.t, err = in.Table(rows.Config{Cells: 2, IsHeader: func(cells []string) bool { return namesEdgeColumns(in.Options, cells) }}); err != nil {
		return 0, err
	}
	if len(e.t.Sample) == 0 {
		return 0, e.t.Err()
	}
	if err := e.checkShape(); err != nil {
		return 0, err
	}
	if err := e.pickColumns(leading); err != nil {
		return 0, err
	}
	e.warnOfUnusedColumns()
	if e.weight >= 0 && e.t.Header != nil {
		d.Origin.Weight = e.t.Header[e.weight]
	}
	const rowsToEstimateBy = 1 << 16
	// Totals under the name of an end join a vertex of their own, and so change no distance.
	labelled, totals := e.t.First != e.source && e.t.First != e.target, 0
	for e.t.Next() {
		if totals = 0; labelled && e.t.LooksLikeTotals() {
			totals = e.t.Line()
		}
		if e.rows++; e.rows%rowsToEstimateBy == 0 {
			in.ReserveRest(d)
		}
		if err := e.readRow(); err != nil {
			return 0, err
		}
	}
	if err := cmp.Or(e.t.Err(), e.t.CheckDecimals(), e.checkFirstRow()); err != nil {
		return 0, err
	}
	in.Note("table: %s", e.t.Describe())
	in.Note("columns: %s", e.describe())
	if e.skipped > 0 {
		in.Warn("skipped %s without a weight", text.Plural(e.skipped, "row"))
	}
	in.WarnOfTotals(totals, "an edge")
	e.warnOfStrayID()
	e.warnOfTwinIDs()
	e.in.ApplyDirections(e.d, e.twoWay)
	return e.rows, nil
}

func (e *edgeTable) readRow() error {
	t, d := e.t, e.d
	if err := t.CheckRow(); err != nil {
		return err
	}
	source, err := t.ID(e.source, "source")
	if err != nil {
		return err
	}
	target, err := t.ID(e.target, "target")
	if err != nil {
		return err
	}
	if e.weight >= 0 && rows.IsMissing(t.Cell(e.weight)) {
		if e.skipped++; e.in.Options.SkipUnweighted {
			return nil
		}
		return t.Errorf("the weight is missing; WithSkipUnweighted drops such rows")
	}
	tail, head := e.slot(source), e.slot(target)
	if e.cost >= 0 {
		err = cmp.Or(e.addIfOpen(tail, head, e.cost, e.weight), e.addIfOpen(head, tail, e.reverseCost, e.reverseWeight))
	} else {
		err = e.add(tail, head, e.weight)
	}
	if err != nil || e.length < 0 {
		return err
	}
	length, err := e.quantity(e.length, "length")
	d.Lengths = append(append(d.Lengths, make([]float64, e.rows-1-len(d.Lengths))...), length)
	return err
}

func (e *edgeTable) slot(id []byte) uint32 {
	names := &e.d.Names
	if number, ok := ids.Parse(id); ok {
		return names.NumberSlot(number)
	}
	known := names.Count()
	slot := names.Slot(id)
	if int(slot) < known {
		return slot
	}
	if e.texts++; len(e.decomposed) < mostDecomposed && !norm.NFC.IsNormal(id) {
		e.decomposed = append(e.decomposed, string(id))
	}
	if e.straySure {
		return slot
	}
	reformatted := bytes.HasSuffix(id, []byte(".0")) || bytes.Contains(id, []byte("E+")) || bytes.Contains(id, []byte("e+"))
	e.straySure = rows.IsMissing(id) || bytes.EqualFold(id, []byte("nan")) || reformatted && rows.IsNumber(string(id))
	if e.straySure || e.texts == 1 {
		e.stray, e.strayLine = text.Quote(id), e.t.Line()
	}
	return slot
}

func (e *edgeTable) add(tail, head uint32, column int) (err error) {
	w := 1.0
	if column >= 0 {
		if w, err = e.quantity(column, "weight"); err != nil {
			return err
		}
	}
	e.d.AddEdge(tail, head, w, uint32(e.rows))
	if e.direction < 0 {
		return nil
	}
	cell := e.t.Cell(e.direction)
	twoWay, ok := parseDirection(cell)
	if e.twoWay = append(e.twoWay, twoWay); !ok {
		return e.t.Errorf("type %s is neither Directed nor Undirected", text.Quote(cell))
	}
	return nil
}

// addIfOpen adds one direction of a pgRouting edge, unless its cost is negative.
func (e *edgeTable) addIfOpen(tail, head uint32, cost, weight int) error {
	if rows.IsMissing(e.t.Cell(cost)) {
		return nil
	}
	if x, err := e.t.Number(cost, "cost"); err != nil || x < 0 {
		return err
	}
	return e.add(tail, head, weight)
}

func (e *edgeTable) quantity(column int, what string) (float64, error) {
	x, err := e.t.Number(column, what)
	if err != nil {
		return 0, err
	}
	if err := text.CheckWeight(x, e.t.Cell(column)); err != nil {
		return 0, e.t.Errorf("%w", err)
	}
	return x, nil
}
