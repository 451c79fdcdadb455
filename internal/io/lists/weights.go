package lists

import (
	"cmp"
	"io"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Weights reads rows of source,target,weight and perhaps edge. With a column such
// as pgRouting's reverse_cost, a row sets both directions.
func Weights(r io.Reader, g *graph.Graph, opts Options) (Changes, error) {
	l := &list{Options: opts, g: g, ifPoints: "this list takes vertex ids, which a route with --paths shows"}
	if err := l.open(r, rows.Config{Cells: 2, IsHeader: l.namesEndpoints}); err != nil {
		return Changes{}, l.placed(err)
	}
	t := l.t
	source, target := l.endpoints()
	if err := l.checkEnds(source, target); err != nil {
		return Changes{}, err
	}
	edge := l.edgeColumn(target + 2)
	weight, err := l.weightColumn(source, target, edge)
	if err != nil {
		return Changes{}, l.placed(err)
	}
	reverse := -1
	if t.Header != nil && g.Directed() {
		reverse = columns.Find(t.Header, "reverse"+columns.Key(t.Header[weight]))
	}
	// With a column to spare, a list that changes no weight was read from the wrong one.
	suspect := reverse < 0 && t.Header != nil && t.Width-t.First > 3
	list, err := l.changes(func(changes []graph.Change) ([]graph.Change, error) {
		from, to, id, err := l.edge(source, target, edge)
		if t.Header != nil {
			err = cmp.Or(t.CheckRow(), err)
		}
		switch {
		case err != nil:
			return nil, err
		case reverse < 0:
			w, err := l.weight(weight)
			suspect = suspect && l.weighs(from, to, w)
			return append(changes, graph.SetWeight(from, to, w).OnlyEdge(id)), err
		}
		if changes, err = l.appendDirection(changes, from, to, id, weight); err != nil {
			return nil, err
		}
		return l.appendDirection(changes, to, from, id, reverse)
	})
	if suspect && len(list.Changes) > 0 {
		l.warnf(t.HeaderLine, "%s holds the weights that the edges have already; call the column of the new ones new_weight", t.Name(weight))
	}
	return list, err
}

// weighs reports whether there are edges between the vertices, all of weight w.
func (l *list) weighs(from, to graph.Vertex, w float64) (same bool) {
	for arc := range l.g.Arcs(from) {
		if arc.Head == to {
			if same = arc.Weight == w; !same {
				return false
			}
		}
	}
	return same
}

func (l *list) weight(column int) (float64, error) {
	w, err := l.t.Number(column, "weight")
	if bad := layout.CheckWeight(w, string(l.t.Cell(column))); bad != nil {
		err = l.t.Errorf("%w", bad)
	}
	return w, err
}

// appendDirection reads one direction of a pgRouting edge. A negative cost means
// that the edge does not run that way, so it is closed if it did.
func (l *list) appendDirection(changes []graph.Change, from, to graph.Vertex, id, column int) ([]graph.Change, error) {
	if len(l.t.Cell(column)) == 0 {
		return changes, nil
	}
	if cost, err := l.t.Number(column, "weight"); err != nil || !(cost < 0) {
		w, err := l.weight(column)
		return append(changes, graph.SetWeight(from, to, w).OnlyEdge(id)), err
	}
	for arc := range l.g.Arcs(from) {
		if arc.Head == to && (id == 0 || arc.Edge == id) {
			return append(changes, graph.CloseEdge(from, to).OnlyEdge(id)), nil
		}
	}
	return changes, nil
}

// weightColumn prefers a column that is called new, and then the one that the
// graph's weights came from: the list may be rows of that file, edited.
func (l *list) weightColumn(source, target, edge int) (int, error) {
	t := l.t
	if t.Header == nil {
		return target + 1, nil
	}
	own := layout.Of(l.g).Origin.Weight
	column := columns.Find(t.Header, "newweight", "weightnew", "newcost", "new"+columns.Key(own), columns.Key(own)+"new")
	if column < 0 && own != "" {
		column = columns.Named(t.Header, own)
	}
	taken := func(i int) bool { return i == source || i == target || i == edge }
	if column >= 0 && !taken(column) {
		return column, nil
	}
	found := slices.DeleteFunc(columns.Weights(t.Header), taken)
	named := len(found) > 0
	for i := t.First; !named && i < t.Width; i++ {
		if !taken(i) && !columns.IsRowID(t.Header[i]) {
			found = append(found, i)
		}
	}
	if len(found) != 1 {
		return 0, text.Errorf(t.HeaderLine, "call the column of the new weights weight; the columns are %s", t.Names())
	}
	switch {
	case found[0] == columns.Find(t.Header, "weight"):
	case !named:
		l.warnf(t.HeaderLine, "%s is taken for the new weights; call the column weight if that is right", t.Name(found[0]))
	case own != "" && columns.Key(own) != "weight":
		l.warnf(t.HeaderLine, "%s is taken for the new weights, but the graph's are %s; call the column weight if that is right",
			t.Name(found[0]), text.Quote(own))
	}
	return found[0], nil
}
