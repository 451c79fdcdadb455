package columns

import (
	"regexp"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// FindID returns the column of a vertex's id, or -1.
func FindID(header []string) int {
	return Find(header, "id", "vertex", "vertexid", "node", "nodeid", "osmid", "vid", "vertices", "nodes", "ids",
		"source", "target", "sources", "targets", "sourceid", "targetid", "origin", "destination", "from", "to",
		"stopid", "name", "label")
}

// VertexColumn returns the column that holds vertex ids, leaving out those of a
// point, or -1. The names decide, unless the sample shows them wrong. Rival is
// another column that could as well be meant, or -1.
func VertexColumn(r *rows.Table, isVertex func(id string) bool, point ...int) (column, rival int) {
	plain, named, index, others := sortColumns(r, point)
	// A frame's index is its key, unless it only counts the rows of a plain list.
	candidates := slices.Concat(plain, named, index, others)
	values := len(others) == 1 && point == nil && slices.Contains([]string{"x", "0", "V1"}, rows.CellAt(r.Header, others[0]))
	if len(index) > 0 && point == nil && (values || r.CountsRows(index[0])) {
		candidates = slices.Concat(plain, named, others, index)
	}
	if len(candidates) == 0 {
		return -1, -1
	}
	column = candidates[0]
	if values && column == others[0] { // R and pandas give these names to a bare list of values.
		return column, -1
	}
	holds := func(column int) int {
		return r.CountCells(column, func(cell string) bool { return isVertex(string(r.Unescape([]byte(cell)))) })
	}
	// A further column of numbers may hold ids by chance, so it is never fallen back on.
	if i := slices.IndexFunc(candidates, func(c int) bool {
		return holds(c) > 0 && (c == column || !slices.Contains(others, c) || !r.Numeric(c))
	}); i >= 0 {
		column = candidates[i]
	}
	rivals := slices.Concat(others, index)
	switch {
	case r.Header == nil || len(r.Sample) == 0:
		return column, -1
	case slices.Contains(plain, column):
		rivals = plain
	case slices.Contains(named, column) && (point != nil || !r.CountsRows(column)):
		return column, -1
	case slices.Contains(named, column):
		rivals = others
	case column != candidates[0] && slices.Contains(index, column) && r.CountCells(candidates[0], rows.IsWhole) == len(r.Sample):
		return column, candidates[0] // It may be the list, with ids that the graph lacks.
	}
	if i := slices.IndexFunc(rivals, func(c int) bool { return c != column && holds(c) == len(r.Sample) }); i >= 0 {
		return column, rivals[i]
	}
	return column, -1
}

// sortColumns groups the columns by what their names say: that they hold vertices,
// that they hold ids, that they are the rows' own numbers, or nothing.
func sortColumns(r *rows.Table, besides []int) (plain, named, index, others []int) {
	id := FindID(r.Header)
	for i := r.First; i < r.Width; i++ {
		switch name := rows.CellAt(r.Header, i); {
		case slices.Contains(besides, i):
		case NamesVertices(name):
			plain = append(plain, i)
		case i == id:
			named = append(named, i)
		case r.Header != nil && IsRowID(name):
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
func RivalAdvice(r *rows.Table, column, rival int) string {
	return "the vertex ids are read from " + r.Name(column) + ", but " + r.Name(rival) + " could hold them too; call only the right column vertex"
}
