package edges

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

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
	const remedy = "; write a row for each edge, or give WithEndpoints"
	matrix := len(t.Header) > 2 && len(t.Sample) > 1
	for i := 0; matrix && i < len(t.Sample); i++ {
		matrix = i+1 < len(t.Header) && len(t.Sample[i]) > 0 && t.Sample[i][0] == t.Header[i+1]
	}
	if _, _, named := columns.Endpoints(t.Header); !named && (matrix || o.Weight == "" && isBareMatrix(t)) {
		return text.Errorf(t.HeaderLine, "this looks like an adjacency matrix"+remedy)
	}
	if t.Header == nil && !slices.ContainsFunc(t.Sample, func(cells []string) bool {
		return len(cells) == 0 || !strings.HasSuffix(cells[0], ":")
	}) {
		t.Next()
		return t.Errorf("this looks like a list of each vertex's neighbours" + remedy)
	}
	return nil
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

// directionNames holds names of columns that say which way an edge runs. They
// mean different things to different programs, so none is applied.
var directionNames = []string{
	"oneway", "twoway", "directed", "undirected", "bidirectional",
	"rcost", "revcost", "backwardcost", "costreverse", "weightreverse",
}

// warnOfUnusedColumns points out a column that would change the distances.
func (e *edgeTable) warnOfUnusedColumns() {
	t, o := e.t, e.in.Options
	if t.Header == nil {
		return
	}
	if from, to := columns.OtherEndpoints(t.Header, e.source, e.target); from >= 0 && o.Source == "" && o.Target == "" {
		e.in.Warn("edges run from %s to %s, not from %s to %s; WithEndpoints settle it",
			t.Name(e.source), t.Name(e.target), t.Name(from), t.Name(to))
	}
	unused := e.others(t.First)
	if i := columns.Find(t.Header, directionNames...); slices.Contains(unused, i) && e.direction < 0 && e.cost < 0 && o.Directed == nil {
		e.in.Warn("%s is not applied, so each row runs one way; give WithDirected(true) or WithDirected(false), or add a type or reverse_cost column", t.Name(i))
	}
	if i := slices.IndexFunc(unused, t.NearlyNumeric); i >= 0 && e.weight < 0 && o.Weight == "" {
		e.in.Warn(`every edge weighs 1, because the cells of %s are not plain numbers; give WithWeight("none") if that is right`, t.Name(unused[i]))
	}
}

// checkFirstRow uses the whole graph to test what was taken for granted of the
// table's first row.
func (e *edgeTable) checkFirstRow() error {
	t, d := e.t, e.d
	if e.in.Options.Header != nil {
		return nil
	}
	if t.Header != nil {
		isVertex := func(column int) bool {
			_, ok := d.Names.Find([]byte(t.Header[column]))
			return ok
		}
		_, _, sure := columns.Endpoints(t.Header)
		if !sure && (e.weight < 0 || t.Guessed && columns.Weights(t.Header) == nil) && (isVertex(e.source) || isVertex(e.target)) {
			return text.Errorf(t.HeaderLine, "this row could be a header or an edge; give WithHeader(true) or WithHeader(false)")
		}
		return nil
	}
	if t.StartsWithColumnNumbers() {
		e.in.Warn("the first row is read as an edge, but could number the columns; WithHeader(true) makes it a header, and WithHeader(false) an edge")
	}
	first := t.Sample[0]
	if len(d.Tails) < 3 || e.skipped > 0 || e.weight >= 0 {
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

// warnOfStrayID points out an id such as NaN, 12.0 or 1.2E+11 among whole numbers.
// It is a vertex of its own, which is seldom what was meant.
func (e *edgeTable) warnOfStrayID() {
	const rare = 20
	if all := e.d.Names.Count(); e.texts > 0 && e.texts < all && (e.straySure || e.texts*rare <= all) {
		e.in.Warn("id %s on line %d is a vertex of its own, although other ids are whole numbers; ids match only as written",
			e.stray, e.strayLine)
	}
}

// mostDecomposed bounds the ids that warnOfTwinIDs looks at.
const mostDecomposed = 1 << 12

// warnOfTwinIDs points out two ids that look the same, because one has ü as one
// character and the other as two.
func (e *edgeTable) warnOfTwinIDs() {
	for _, id := range e.decomposed {
		if _, ok := e.d.Names.Find(norm.NFC.Bytes([]byte(id))); ok {
			e.in.Warn("id %s is two vertices, because its accents are encoded in two ways; ids match only as written", text.Quote(id))
			return
		}
	}
}
