package lists

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// given returns the one or two columns that a flag names, or nil. The flag may be
// meant for another list, so it is only a warning if this one lacks them.
func (l *list) given(role columns.Role, name string) []int {
	if name == "" {
		return nil
	}
	found, err := role.OneOrTwo(l.t, name)
	if err != nil && len(l.t.Sample) > 0 {
		l.warnf(l.t.HeaderLine, "%s %s is not applied to this list, whose columns are %s", role.Option, text.Quote(name), l.t.Names())
	}
	return found
}

// placeIn returns the place in the columns of a flag: a vertex in one, or a point
// in two or in one of shapes.
func (l *list) placeIn(given []int, what string) place {
	if len(given) == 1 && !slices.Contains(l.t.Shapes(shape.Point), given[0]) {
		return place{what: what, id: given[0]}
	}
	point := columns.PointIn(l.t, given)
	return place{what: what, id: l.labelColumn(given...), point: &point}
}

// namesEndpoints reports whether a row is a header with the two ends of a pair.
func (l *list) namesEndpoints(cells []string) bool {
	ends := columns.Endpoints(cells)
	return ends.Certainty >= columns.Likely && (!l.isVertex(cells[ends.Source]) || !l.isVertex(cells[ends.Target]) || l.namesMore(cells))
}

// endpoints returns the columns of a pair's two ids, by the header or else by their places.
func (l *list) endpoints() (source, target int) {
	t := l.t
	l.warnOfRowNames()
	ends := columns.Endpoints(t.Header)
	if ends.Certainty >= columns.Likely {
		if from, to := columns.OtherEndpoints(t.Header, ends.Source, ends.Target); from >= 0 {
			l.warnf(t.HeaderLine, "the ends are read from %s, not from %s; %s", t.Names(ends.Source, ends.Target), t.Names(from, to), endsAdvice)
		}
		return ends.Source, ends.Target
	}
	source = t.First
	if t.Header != nil && t.Width-source > 2 && columns.RowID.Is(t.Header[source]) {
		source++
	}
	target = source + 1
	if ends.Certainty == columns.Possible {
		source, target = ends.Source, ends.Target
	}
	if (t.Guessed && l.Header == nil || t.Kind != "") && (t.Width > 2 || l.hasTextIDs()) {
		l.warnf(t.HeaderLine, "read as a header, with the source in %s and the target in %s; %s", t.Name(source), t.Name(target), endsAdvice)
	}
	return source, target
}

const endsAdvice = "--from-column and --to-column pick others"

func (l *list) namesGivenEnds() bool {
	return columns.NamesAny(l.t.Header, l.FromColumn) && columns.NamesAny(l.t.Header, l.ToColumn)
}

// endsOfChanges returns the columns of the two ids in a list of changes. The flags for
// pairs hold if the list has those names, unless they only turn its ends round: that
// asks for the way back, and must not close or add the opposite edges.
func (l *list) endsOfChanges() (source, target int) {
	if !l.namesGivenEnds() {
		return l.endpoints()
	}
	source, target = columns.Named(l.t.Header, l.FromColumn), columns.Named(l.t.Header, l.ToColumn)
	if own := columns.Endpoints(l.t.Header); own.Certainty >= columns.Likely && own.Source == target && own.Target == source {
		return own.Source, own.Target
	}
	return source, target
}

// graphsColumn returns the column that is named as one of the graph's own file, or -1.
// A list of changes may be rows of that file, edited.
func (l *list) graphsColumn(name string) int {
	if name == "" {
		return -1
	}
	return columns.Named(l.t.Header, name)
}

// labelColumn returns the column that names the rows of a list of points, or -1. In
// order, it is the user's, one called id or name, the first text that tells the
// rows apart, a key such as customer_id, and the first text.
func (l *list) labelColumn(coordinates ...int) int {
	t := l.t
	if given := l.given(columns.VertexID, l.IDColumn); given != nil {
		return given[0]
	}
	named, key := columns.VertexID.Find(t.Header), columns.KeyColumn(t)
	if named >= 0 && !slices.Contains(coordinates, named) && (key < 0 || t.Unique(named)) {
		return named
	}
	fallback := key
	for column := t.First; column < t.Width; column++ {
		switch {
		case slices.Contains(coordinates, column) || t.Distinct(column) == 0:
		case t.Numeric(column) && (t.Header != nil || column > t.First):
		case t.Unique(column):
			return column
		case fallback < 0:
			fallback = column
		}
	}
	return fallback
}
