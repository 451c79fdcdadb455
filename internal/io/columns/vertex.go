package columns

import (
	"regexp"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// VertexColumn returns the column that holds vertex ids, leaving out those of a
// point, or -1. The names decide, unless the sample shows them wrong. Rival is
// another column that could as well be meant, or -1.
func VertexColumn(t *rows.Table, isVertex func(id string) bool, point ...int) (column, rival int) {
	plain, named, index, others := sortColumns(t, point)
	// A frame's index is its key, unless it only counts the rows of a plain list.
	candidates := slices.Concat(plain, named, index, others)
	values := len(others) == 1 && point == nil && slices.Contains([]string{"x", "0", "V1"}, rows.CellAt(t.Header, others[0]))
	if len(index) > 0 && point == nil && (values || t.CountsRows(index[0])) {
		candidates = slices.Concat(plain, named, others, index)
	}
	if len(candidates) == 0 {
		return -1, -1
	}
	column = candidates[0]
	if values && column == others[0] { // R and pandas give these names to a bare list of values.
		return column, -1
	}
	holds := func(column int) int { return t.CountCells(column, isVertex) }
	// A further column of numbers may hold ids by chance, so it is never fallen back on.
	if i := slices.IndexFunc(candidates, func(c int) bool {
		return holds(c) > 0 && (c == column || !slices.Contains(others, c) || !t.Numeric(c))
	}); i >= 0 {
		column = candidates[i]
	}
	rivals := slices.Concat(others, index)
	switch {
	case t.Header == nil || len(t.Sample) == 0:
		return column, -1
	case slices.Contains(plain, column):
		rivals = plain
	case slices.Contains(named, column) && (point != nil || !t.CountsRows(column)):
		return column, -1
	case slices.Contains(named, column):
		rivals = others
	case column != candidates[0] && slices.Contains(index, column) && t.CountCells(candidates[0], rows.IsWhole) == len(t.Sample):
		return column, candidates[0] // It may be the list, with ids that the graph lacks.
	}
	if i := slices.IndexFunc(rivals, func(c int) bool { return c != column && holds(c) == len(t.Sample) }); i >= 0 {
		return column, rivals[i]
	}
	return column, -1
}

// sortColumns groups the columns by what their names say: that they hold vertices,
// that they hold ids, that they are the rows' own numbers, or nothing.
func sortColumns(t *rows.Table, besides []int) (plain, named, index, others []int) {
	id := VertexID.Find(t.Header)
	for i := t.First; i < t.Width; i++ {
		switch name := rows.CellAt(t.Header, i); {
		case slices.Contains(besides, i):
		case NamesVertices(name):
			plain = append(plain, i)
		case i == id:
			named = append(named, i)
		case t.Header != nil && RowID.Is(name):
			index = append(index, i)
		default:
			others = append(others, i)
		}
	}
	return plain, named, index, others
}

var vertexName = regexp.MustCompile(`^(nearest|closest|snapped|osm|graph|network)?(node|vertex)(id)?$`)

// NamesVertices knows names such as vertex, node_id and nearest_node.
func NamesVertices(name string) bool { return vertexName.MatchString(Key(name)) }

// RivalAdvice words the doubt between the two results of VertexColumn.
func RivalAdvice(t *rows.Table, column, rival int) string {
	return "the vertex ids are read from " + t.Name(column) + ", but " + t.Name(rival) + " could hold them too; WithIDColumn settles it"
}
