package edges

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Nearly any table can be read as edges. These checks look for signs that one
// was meant otherwise.

// checkShape refuses the other ways to write a graph as a table.
func (e *edgeTable) checkShape() error {
	t, o := e.t, e.in.Options
	if o.Source != "" || o.Target != "" {
		return nil
	}
	if columns.Endpoints(t.Header).Certainty < columns.Likely && (isNamedMatrix(t) || o.Weight == "" && isBareMatrix(t)) {
		return text.Errorf(t.HeaderLine, "this looks like an adjacency matrix; write a row for each edge, or give WithEndpoints")
	}
	if t.Header == nil && t.AllCells(0, func(cell string) bool { return strings.HasSuffix(cell, ":") }) {
		t.Next()
		return t.Errorf(neighboursAdvice)
	}
	return nil
}

const neighboursAdvice = `this looks like a list of each vertex's neighbours; WithFormat("adjlist") reads one`

// explainRagged replaces an error that a list of neighbours would give, since its
// advice would not help. Such a list has rows of many lengths, or a colon in each.
func (e *edgeTable) explainRagged(err error) error {
	widths := map[int]bool{}
	for _, cells := range e.t.Sample {
		widths[len(cells)] = true
	}
	fault, ok := errors.AsType[*text.Error](err)
	headed := e.t.AllCells(0, func(cell string) bool { return strings.Contains(cell+" ", ": ") })
	if !ok || e.t.Header != nil || len(widths) < 3 && !headed {
		return err
	}
	return text.Errorf(fault.Line, neighboursAdvice)
}

// isNamedMatrix reports whether the same names run across and down.
func isNamedMatrix(t *rows.Table) bool {
	for i, cells := range t.Sample {
		if i+1 >= len(t.Header) || rows.CellAt(cells, 0) != t.Header[i+1] {
			return false
		}
	}
	return len(t.Header) > 2 && len(t.Sample) > 1
}

// isBareMatrix reports whether the rows are a square of numbers with zeros on its
// diagonal. Two such rows are likelier to be the edges 0,1 and 1,0.
func isBareMatrix(t *rows.Table) bool {
	size := t.Width - t.First
	if size < 3 || len(t.Sample) != size {
		return false
	}
	for i, cells := range t.Sample {
		if len(cells) < t.Width || !t.Numeric(t.First+i) {
			return false
		}
		if diagonal := cells[t.First+i]; !rows.IsNumber(diagonal) || strings.Trim(strings.TrimSuffix(diagonal, "e+00"), "0.,") != "" {
			return false
		}
	}
	return true
}

// warnOfUnusedColumns points out a column that would change the distances.
func (e *edgeTable) warnOfUnusedColumns() {
	t, o := e.t, e.in.Options
	if t.Header == nil {
		return
	}
	if from, to := columns.OtherEndpoints(t.Header, e.source, e.target); from >= 0 && e.source >= 0 && o.Source == "" && o.Target == "" {
		e.in.Warn("edges run from %s to %s, not from %s to %s; WithEndpoints settle it",
			t.Name(e.source), t.Name(e.target), t.Name(from), t.Name(to))
	}
	unused := e.others(t.First)
	reverse, _ := columns.Reverse(t.Header, cmp.Or(rows.CellAt(t.Header, e.weight), "cost"))
	if slices.Contains(unused, reverse) && e.cost < 0 && o.Directed == nil {
		e.in.Warn("%s is not applied; WithReverseWeight makes it what each edge weighs from its target to its source", t.Name(reverse))
	}
	if i := slices.IndexFunc(unused, t.NearlyNumeric); i >= 0 && e.weight < 0 && e.lines == nil && o.Weight == "" {
		e.in.Warn(`every edge weighs 1, because the cells of %s are not plain numbers; give WithWeight("none") if that is right`, t.Name(unused[i]))
	}
}

// checkFirstRow uses the whole graph to test what was taken for granted of the
// table's first row.
func (e *edgeTable) checkFirstRow() error {
	t, d := e.t, e.d
	if e.in.Options.Header != nil || t.Kind != "" || e.source < 0 {
		return nil
	}
	if t.Header != nil {
		isVertex := func(column int) bool {
			_, ok := d.Names.Find([]byte(t.Header[column]))
			return ok
		}
		sure := columns.Endpoints(t.Header).Certainty == columns.Sure
		hasWeightName := e.weight >= 0 && (!t.Guessed || columns.Weights(t.Header) != nil)
		if !sure && !hasWeightName && (isVertex(e.source) || isVertex(e.target)) {
			return text.Errorf(t.HeaderLine, "this row could be a header or an edge; give WithHeader(true) or WithHeader(false)")
		}
		return nil
	}
	if t.StartsWithColumnNumbers() {
		e.in.Warn("the first row is read as an edge, but could number the columns; WithHeader(true) makes it a header, and WithHeader(false) an edge")
	}
	first := t.Sample[0]
	if len(d.Tails) < 3 || len(e.skipped) > 0 || e.weight >= 0 {
		return nil
	}
	vertices, counted := ids.Parse(first[e.source])
	if edges, _ := ids.Parse(first[e.target]); counted && edges == int64(e.rows-1) && vertices >= int64(d.Names.Count()-2) && vertices > 3 {
		e.in.Warn("the first row is read as an edge, but could count the vertices and edges; " +
			`WithFormat("algs4") reads it so, and WithHeader(false) as an edge`)
	}
	alone := func(v uint32) bool { return !slices.Contains(d.Tails[1:], v) && !slices.Contains(d.Heads[1:], v) }
	if !slices.ContainsFunc(first, rows.IsNumber) && alone(d.Tails[0]) && alone(d.Heads[0]) {
		e.in.Warn("the first row is read as an edge from %s to %s; WithHeader(true) makes it a header, and WithHeader(false) an edge",
			text.Quote(first[e.source]), text.Quote(first[e.target]))
	}
	return nil
}
