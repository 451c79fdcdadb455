package layout

import "github.com/ppsp-pipe/ppsp/internal/core/column"

// Landmarks holds the distances between every vertex and a few chosen ones.
// By the triangle inequality, their differences bound any distance from below.
type Landmarks struct {
	Count int
	// Distances has Width entries for each index: the distance from each
	// landmark, then, unless the graph was symmetric, the distance to each.
	// Where there is no path it holds the greatest distance in that column,
	// which keeps the bound consistent and finite. Real weights are rounded down
	// first, so that the sums and their differences are exact.
	Distances column.Column
	Width     int
	// Scale multiplies the bound. It is 1 unless an arc is lighter than its bound.
	Scale float64

	limits limits
}

// Term returns the bound on the distance from u to v that one of the 2×Count
// terms gives, before scaling. It may be negative.
func (l *Landmarks) Term(term int, u, v uint32) float64 {
	at := term % l.Width
	atU, atV := l.Distances.At(int(u)*l.Width+at), l.Distances.At(int(v)*l.Width+at)
	if term < l.Count {
		return atV - atU
	}
	return atU - atV
}

// Bound returns the best of the terms, before scaling.
func (l *Landmarks) Bound(u, v uint32) float64 {
	var best float64
	for term := range 2 * l.Count {
		best = max(best, l.Term(term, u, v))
	}
	return best
}

// grown returns the landmarks with distances for further vertices, each of which
// copies those of an earlier vertex. Any distances give a valid bound, since the
// scale gives way to the arcs that disagree with them.
func (l Landmarks) grown(models []uint32) Landmarks {
	if l.Count == 0 || len(models) == 0 {
		return l
	}
	old := l.Distances
	l.Distances = old.Form().Make(old.Len() + len(models)*l.Width)
	column.Copy(l.Distances, 0, old, 0, old.Len())
	for i, model := range models {
		start := int(model) * l.Width
		column.Copy(l.Distances, old.Len()+i*l.Width, l.Distances, start, start+l.Width)
	}
	return l
}
