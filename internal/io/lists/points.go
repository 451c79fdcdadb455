package lists

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
)

// barePoint finds the point in a list without a header whose rows can be nothing
// else: each is two numbers, perhaps after a label, and none starts with a vertex.
// Whole numbers alone could be ids that the graph lacks.
func (l *list) barePoint() (columns.Point, bool) {
	t := l.t
	p := columns.Point{X: t.Width - 2, Y: t.Width - 1}
	if t.Header != nil || p.X != t.First && p.X != t.First+1 {
		return p, false
	}
	fractions := false
	for _, cells := range t.Sample {
		if len(cells) < t.Width || l.isVertex(cells[t.First]) {
			return p, false
		}
		fractions = fractions || rows.IsFraction(cells[p.X]) && rows.IsFraction(cells[p.Y])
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
// coordinates, in two cells or in one.
func (l *list) holdsPoint(cells []string) bool {
	fractions := 0
	for _, cell := range cells {
		if l.isVertex(cell) {
			return false
		}
		x, y, _ := strings.Cut(strings.TrimPrefix(cell, "@"), ",")
		if rows.IsFraction(x) && rows.IsFraction(strings.TrimSpace(y)) || shape.KindOf(cell) == shape.Point {
			fractions += 2
		} else if rows.IsFraction(strings.TrimPrefix(cell, "@")) {
			fractions++
		}
	}
	return fractions >= 2
}
