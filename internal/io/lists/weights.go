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

// Weights reads rows of source,target,weight and perhaps edge. An infinite weight
// closes the edge. With a column such as pgRouting's reverse_cost, a row sets both
// directions.
func Weights(r io.Reader, g *graph.Graph, opts Options) (Changes, error) {
	l := &list{Options: opts, g: g, ifPoints: "this list takes vertex ids, which a route with --paths shows"}
	defer l.close()
	if err := l.open(r, rows.Config{Cells: 2, IsHeader: l.namesEdges}); err != nil {
		return Changes{}, l.placed(err)
	}
	t := l.t
	at := l.changedEdges(2)
	if err := l.checkEnds(at); err != nil {
		return Changes{}, err
	}
	weight, err := l.weightColumn(at.source, at.target, at.edge)
	if err != nil {
		return Changes{}, l.placed(err)
	}
	reverse := l.reverseColumn(weight)
	if reverse >= 0 && at.source < 0 {
		return Changes{}, l.placed(text.Errorf(t.HeaderLine, "with %s, a row needs its edge's ends to tell the directions apart", t.Name(reverse)))
	}
	// With a column to spare, a list that changes no weight was read from the wrong one.
	suspect := reverse < 0 && t.Header != nil && t.Width-t.First > 3
	list, err := l.changes(func(changes []graph.Change) ([]graph.Change, error) {
		edges, err := l.edges(at)
		if t.Header != nil {
			err = cmp.Or(t.CheckRow(), err)
		}
		for _, e := range edges {
			if err == nil {
				changes, err = l.appendWeight(changes, e, weight, reverse >= 0)
				suspect = suspect && l.weighs(e, weight)
			}
			if err == nil && reverse >= 0 {
				changes, err = l.appendWeight(changes, namedEdge{e.to, e.from, e.id}, reverse, true)
			}
		}
		return changes, err
	})
	if suspect && len(list.Changes) > 0 {
		l.warnf(t.HeaderLine, "%s holds the weights that the edges have already; call the column of the new ones new_weight", t.Name(weight))
	}
	return list, err
}

// reverseColumn returns the column that has the way back for that of a weight, or -1.
func (l *list) reverseColumn(weight int) int {
	if l.t.Header == nil || !l.g.Directed() {
		return -1
	}
	origin := layout.Of(l.g).Origin
	if own := l.graphsColumn(origin.ReverseWeight); own >= 0 && weight == l.graphsColumn(origin.Weight) {
		return own
	}
	name := l.t.Header[weight]
	column, sure := columns.Reverse(l.t.Header, name)
	if sure {
		return column
	}
	if column >= 0 {
		l.warnf(l.t.HeaderLine, "%s is not applied; call it %s if it is the weight of the way back", l.t.Name(column), text.Quote("reverse_"+name))
	}
	return -1
}

// weighs reports whether there are such edges, all of the weight in a cell of the current row.
func (l *list) weighs(e namedEdge, column int) bool {
	w, _ := l.t.Number(column, "weight") // Its fault has been reported.
	current, open := l.openWeight(e)
	return open && current == w
}

func (l *list) weight(column int) (float64, error) {
	w, err := l.t.Number(column, "weight")
	if bad := layout.CheckWeight(w, string(l.t.Cell(column))); bad != nil {
		err = l.t.Errorf("%w", bad)
	}
	return w, err
}

// appendWeight appends the change in one cell. An infinite weight means that the
// edge does not run that way, so it is closed if it did. In one of pgRouting's two
// columns a negative weight means the same, and an empty one changes nothing.
func (l *list) appendWeight(changes []graph.Change, e namedEdge, column int, paired bool) ([]graph.Change, error) {
	if paired && l.t.Missing(column) {
		return changes, nil
	}
	w, err := l.t.Number(column, "weight")
	switch isNoEdge := paired && w < 0 || text.IsInfinity(l.t.Cell(column)); {
	case err != nil:
		return nil, err
	case isNoEdge && l.isOpen(e):
		return append(changes, graph.CloseEdge(e.from, e.to).OnlyEdge(e.id)), nil
	case isNoEdge:
		return changes, nil
	}
	w, err = l.weight(column)
	return append(changes, graph.SetWeight(e.from, e.to, w).OnlyEdge(e.id)), err
}

// weightColumn prefers a column that is called new, and then the one that the
// graph's weights came from.
func (l *list) weightColumn(source, target, edge int) (int, error) {
	t := l.t
	if t.Header == nil {
		return target + 1, nil
	}
	own := layout.Of(l.g).Origin.Weight
	column := columns.Find(t.Header, "newweight", "weightnew", "newcost", "new"+columns.Key(own), columns.Key(own)+"new")
	if column < 0 {
		column = l.graphsColumn(own)
	}
	taken := func(i int) bool { return i == source || i == target || i == edge }
	if column >= 0 && !taken(column) {
		return column, nil
	}
	found := slices.DeleteFunc(columns.Weights(t.Header), taken)
	named := len(found) > 0
	for i := t.First; !named && i < t.Width; i++ {
		if !taken(i) && !columns.RowID.Is(t.Header[i]) {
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
