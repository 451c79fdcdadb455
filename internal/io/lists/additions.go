package lists

import (
	"cmp"
	"io"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// NewEdge is an edge to add.
type NewEdge struct {
	Source, Target NewEnd
	Weight         float64
	Length         *float64 // the second quantity, if it is given
	Line           int
}

// NewEnd is an end of a NewEdge. An id that the graph lacks is a new vertex, which
// lies at the point if there is one. A point alone stands for the nearest vertex.
type NewEnd struct {
	ID    string
	Point []float64
}

// endColumns is where a row gives a NewEnd. Either may be missing.
type endColumns struct {
	what  string
	id    int
	point *columns.Point
}

// edgeColumns is where a row gives a NewEdge; -1 for what it lacks.
type edgeColumns struct {
	source, target          endColumns
	weight, reverse, length int
}

// NewEdges reads rows of source,target,weight. With a header, they may also have
// points for the ends, a length, and a weight for the way back.
func NewEdges(r io.Reader, g *graph.Graph, opts Options) ([]NewEdge, error) {
	l := &list{Options: opts, g: g}
	edges, err := l.newEdges(r)
	return edges, l.placed(err)
}

// bytesPerNewEdge is about what a row takes here, as a change, and in the graph.
const bytesPerNewEdge = 640

func (l *list) newEdges(r io.Reader) ([]NewEdge, error) {
	defer l.close()
	if err := l.open(r, rows.Config{Cells: 2, IsHeader: l.namesPair}); err != nil {
		return nil, err
	}
	at, err := l.newEdgeColumns()
	if err != nil {
		return nil, err
	}
	var edges []NewEdge
	for l.t.Next() {
		edges, err = l.appendNewEdges(edges, at)
		if err != nil {
			return nil, cmp.Or(l.t.Fault(), err)
		}
		idBytes := len(l.t.Cell(at.source.id)) + len(l.t.Cell(at.target.id))
		if err := l.budget.Draw(bytesPerNewEdge + int64(idBytes)); err != nil {
			return nil, err
		}
	}
	return edges, l.t.Err()
}

func (l *list) newEdgeColumns() (edgeColumns, error) {
	t, origin := l.t, layout.Of(l.g).Origin
	at := edgeColumns{reverse: -1, length: -1}
	at.source, at.target = l.newEndColumns()
	if t.Header == nil {
		at.weight = at.target.id + 1
		return at, nil
	}
	at.weight = columns.Find(t.Header, "weight")
	if at.weight >= 0 && (at.weight == at.source.id || at.weight == at.target.id) {
		return at, text.Errorf(t.HeaderLine, "a new edge needs a source, a target and a weight; the columns are %s", t.Names())
	}
	if at.weight < 0 || l.graphsColumn(origin.Weight) >= 0 {
		var err error
		at.weight, err = l.weightColumn(at.source.id, at.target.id, -1)
		if err != nil {
			return at, err
		}
	}
	at.reverse = l.reverseColumn(at.weight)
	if direction := max(l.graphsColumn(origin.Direction), columns.Direction.Find(t.Header)); direction >= 0 && at.reverse < 0 {
		l.warnf(t.HeaderLine, "%s is not applied: in a directed graph each row adds one direction, and in an undirected one both", t.Name(direction))
	}
	if layout.Of(l.g).Lengths == nil {
		return at, nil
	}
	at.length = l.graphsColumn(origin.Length)
	if length := columns.Find(t.Header, "length", "metres", "meters"); at.length < 0 && length != at.weight {
		at.length = length
	}
	return at, nil
}

// newEndColumns finds an id, a point or both for each end.
func (l *list) newEndColumns() (source, target endColumns) {
	t := l.t
	source.what, target.what = "source", "target"
	if points, certainty := columns.TwoPoints(t); certainty != columns.Unnamed {
		source.point, target.point = &points[0], &points[1]
	} else {
		source.point, target.point = columns.PointsOfEnds(t.Header)
	}
	if source.point == nil && target.point == nil || l.namesGivenEnds() {
		source.id, target.id = l.endsOfChanges()
	} else {
		source.id, target.id = columns.EitherEnd(t.Header)
	}
	return source, target
}

func (l *list) appendNewEdges(edges []NewEdge, at edgeColumns) ([]NewEdge, error) {
	t := l.t
	if t.Header != nil {
		if err := t.CheckRow(); err != nil {
			return nil, err
		}
	} else if len(t.Cell(at.weight+1)) > 0 {
		return nil, text.Errorf(t.Line(), "a row without a header is source,target,weight; name further columns in a header")
	}
	source, sourceErr := l.newEnd(at.source)
	target, targetErr := l.newEnd(at.target)
	if err := cmp.Or(sourceErr, targetErr); err != nil {
		return nil, err
	}
	var length *float64
	if len(t.Cell(at.length)) > 0 {
		x, err := t.Number(at.length, "length")
		if err != nil {
			return nil, err
		}
		length = &x
	}
	directions := []struct {
		from, to NewEnd
		weight   int
	}{{source, target, at.weight}, {target, source, at.reverse}}
	if at.reverse < 0 {
		directions = directions[:1]
	}
	for _, d := range directions {
		if at.reverse >= 0 && l.isAbsentDirection(d.weight) || text.IsInfinity(t.Cell(d.weight)) {
			continue
		}
		weight, err := l.weight(d.weight)
		if err != nil {
			return nil, err
		}
		edges = append(edges, NewEdge{d.from, d.to, weight, length, t.Line()})
	}
	return edges, nil
}

// isAbsentDirection reports whether a cost is empty or negative, which pgRouting
// takes to mean that an edge does not run that way.
func (l *list) isAbsentDirection(column int) bool {
	if l.t.Missing(column) {
		return true
	}
	cost, err := l.t.Number(column, "weight")
	return err == nil && cost < 0
}

func (l *list) newEnd(at endColumns) (NewEnd, error) {
	var end NewEnd
	if at.point != nil && len(l.t.Cell(at.point.X))+len(l.t.Cell(at.point.Y)) > 0 {
		x, y, err := at.point.Read(l.t)
		if err != nil {
			return end, err
		}
		end.Point = []float64{x, y}
	}
	if end.Point != nil && len(l.t.Cell(at.id)) == 0 {
		return end, nil
	}
	id, err := l.t.ID(at.id, at.what)
	end.ID = string(id)
	if err != nil || l.hasTextIDs() {
		return end, err
	}
	// Among whole numbers, 7.0 is 7 and NA is no id, as in the graph's own file.
	if number, whole := ids.ParseWhole(id); whole {
		end.ID = strconv.FormatInt(number, 10)
	} else if rows.IsMissing(id) && !l.RawIDs && !l.t.MarkedAsText(at.id) {
		err = l.t.Errorf("the %s is missing, as without WithRawIDs %s stands for an empty id", at.what, id)
	}
	return end, err
}
