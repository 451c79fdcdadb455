package lists

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// labelColumn returns the column that names the rows of a list of points, where
// the header does not say: the first of text that tells the rows apart, else the
// first of text, else -1.
func (l *list) labelColumn() int {
	t, first := l.t, -1
	for column := t.First; column < t.Width; column++ {
		switch texts := t.Distinct(column); {
		case texts == 0 || t.Numeric(column) || l.isCoordinate(column):
		case texts == len(t.Sample):
			return column
		case first < 0:
			first = column
		}
	}
	return first
}

// isCoordinate goes by the header, since the first coordinates may be faulty.
func (l *list) isCoordinate(column int) bool {
	from, to, ok := columns.FindEndpoints(l.t.Header)
	if !ok {
		from, ok = columns.FindPoint(l.t.Header)
		to = from
	}
	return ok && slices.Contains([]int{from.X, from.Y, to.X, to.Y}, column)
}

// barePoint finds the point in a list without a header whose rows can be nothing
// else: each is two numbers, perhaps after a name, and none starts with a vertex.
// Whole numbers alone could be ids that the graph lacks.
func (l *list) barePoint() (columns.Point, bool) {
	t := l.t
	p := columns.Point{X: t.Width - 2, Y: t.Width - 1}
	if named := p.X == t.First+1 && !t.Numeric(t.First); t.Header != nil || p.X != t.First && !named {
		return p, false
	}
	fractions := false
	for _, cells := range t.Sample {
		if len(cells) < t.Width || l.isVertex(cells[t.First]) {
			return p, false
		}
		fractions = fractions || isFraction(cells[p.X]) && isFraction(cells[p.Y])
	}
	return p, fractions && t.Numeric(p.X) && t.Numeric(p.Y)
}

// seemsPoints reports whether the list begins with points, perhaps below a header
// that was not known for one.
func (l *list) seemsPoints() bool {
	sample := l.t.Sample
	return slices.ContainsFunc(sample[:min(len(sample), 2)], l.holdsPoint)
}

// holdsPoint reports whether a row has no vertex, and two numbers that could be
// coordinates, in two cells or in one, as a GIS writes POINT (7.4 43.7).
func (l *list) holdsPoint(cells []string) bool {
	fractions := 0
	for _, cell := range cells {
		if l.isVertex(cell) {
			return false
		}
		if x, y, _ := strings.Cut(strings.TrimPrefix(cell, "@"), ","); isFraction(x) && isFraction(strings.TrimSpace(y)) || strings.HasPrefix(cell, "POINT") {
			fractions += 2
		} else if isFraction(strings.TrimPrefix(cell, "@")) {
			fractions++
		}
	}
	return fractions >= 2
}

// isFraction reports whether a cell is a number, and not a whole one such as 7.0.
func isFraction(cell string) bool {
	mark := strings.LastIndexAny(cell, ".,")
	return mark >= 0 && strings.Trim(cell[mark+1:], "0") != "" && rows.IsNumber(cell)
}
