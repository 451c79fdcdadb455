// Package turnlist reads a table of turns, each banned or with a cost, and gives a
// graph those rules.
package turnlist

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Apply changes the rules of a graph that has just been read, as the options ask.
func Apply(in *format.Input, g *layout.Graph) error {
	o := in.Options
	if !o.NoTurns && o.Turns == "" {
		return nil
	}
	if o.Turns != "" && g.Part.Count > 0 {
		return errors.New("a graph in parts cannot obey WithTurns; give the workers the whole graph")
	}
	var next rules.Rules
	if g.Rules != nil {
		next = *g.Rules
	}
	if o.NoTurns {
		if len(next.Runs)+len(next.Barriers) > 0 {
			g.Origin.Notes = append(g.Origin.Notes, "turns: restrictions and barriers are ignored, as asked")
		}
		next.Runs, next.Barriers = nil, nil
	}
	if o.Turns != "" {
		l := &list{graph: g, lines: map[string]firstRow{}}
		if err := in.WithCompanion(o.Turns, l.read); err != nil {
			return err
		}
		next.Runs = slices.Concat(slices.DeleteFunc(slices.Clone(next.Runs), l.replaces), l.runs)
		note := fmt.Sprintf("turns: %d banned and %d with a cost, from a list", l.banned, len(l.runs)-l.banned)
		g.Origin.Notes = append(g.Origin.Notes, note)
	}
	g.Rules = &next
	return nil
}

// list is one table being read.
type list struct {
	graph               *layout.Graph
	table               *rows.Table
	from, via, to, cost int // columns; cost may be -1

	runs   []rules.Run
	banned int
	lines  map[string]firstRow // by the run's vertices
}

// replaces reports whether the list names a turn to which the graph already gives a cost,
// as a snapshot does that was made with the same list. The two costs would add up.
func (l *list) replaces(run rules.Run) bool {
	if run.Kind != rules.Priced {
		return false
	}
	_, listed := l.lines[fmt.Sprint(run.Vertices)]
	return listed
}

// firstRow is where a turn was first listed.
type firstRow struct {
	line int
	cost float64
}

// What a row takes as a rule and in the graph that obeys it. A long via has a vertex
// in as few as two bytes.
const (
	bytesPerTurn    = 256
	bytesPerViaByte = budget.PerVertex / 2
)

func (l *list) read(in *format.Input) (err error) {
	l.table, err = in.Table(rows.Config{Cells: 3, IsHeader: l.isHeader, IsValue: l.isVertex})
	if err != nil {
		return err
	}
	defer l.table.Close()
	if err := l.findColumns(); err != nil {
		return err
	}
	for l.table.Next() {
		if err := in.Budget.Draw(bytesPerTurn + bytesPerViaByte*int64(len(l.table.Cell(l.via)))); err != nil {
			return err
		}
		if err := l.readRow(); err != nil {
			return err
		}
	}
	return l.table.Err()
}

func (l *list) isVertex(id string) bool {
	_, found := rows.FindVertex(l.graph, []byte(id))
	return found
}

// findColumn returns the column that a header names with one of some words, alone or
// followed by a word for a vertex, or -1.
func findColumn(header []string, words ...string) int {
	var keys []string
	for _, word := range words {
		for _, suffix := range []string{"", "node", "vertex", "id", "nodeid", "vertexid"} {
			keys = append(keys, word+suffix)
		}
	}
	return columns.Find(header, keys...)
}

func (l *list) isHeader(cells []string) bool {
	via := findColumn(cells, "via")
	return via >= 0 && slices.ContainsFunc(cells[:min(3, len(cells))], func(cell string) bool { return !l.isVertex(cell) })
}

func (l *list) findColumns() error {
	t := l.table
	if t.Header == nil {
		l.from, l.via = t.First, t.First+1
		l.to, l.cost = t.First+2, t.First+3
		return nil
	}
	l.from = findColumn(t.Header, "from", "source")
	l.via = findColumn(t.Header, "via")
	l.to = findColumn(t.Header, "to", "target")
	l.cost = columns.Find(t.Header, "cost", "turncost", "penalty", "turnpenalty", "delay", "weight")
	if l.from < 0 || l.via < 0 || l.to < 0 {
		return text.Errorf(t.HeaderLine, "this row is neither a turn of the graph nor a header with from, via and to")
	}
	return l.checkUnreadColumns()
}

var permission = regexp.MustCompile(`(?i)^(is_?)?(only($|[_ ](left|right|straight|u))|allow|permit|mandatory)`)

// checkUnreadColumns refuses a column that says that a turn is not banned, as it would be.
func (l *list) checkUnreadColumns() error {
	t := l.table
	for column := t.First; column < len(t.Header); column++ {
		name := t.Header[column]
		switch {
		case slices.Contains([]int{l.from, l.via, l.to, l.cost}, column) || columns.RowID.Is(name) || columns.Key(name) == "turnid":
		case permission.MatchString(name) || t.CountCells(column, permission.MatchString) > 0:
			return text.Errorf(t.HeaderLine, "%s seems to allow or demand turns, but a row without a cost bans its turn; "+
				"list the turns to ban or to price, and leave that column out", t.Name(column))
		case l.cost < 0 && t.CountCells(column, rows.IsNumber) > 0:
			return text.Errorf(t.HeaderLine, "%s may hold the turns' costs; call it cost, or leave it out", t.Name(column))
		}
	}
	return nil
}

func (l *list) readRow() error {
	t := l.table
	if err := t.Fault(); err != nil {
		return err
	}
	if end := max(len(t.Header), l.cost+1); len(t.Cell(end)) > 0 {
		return t.Errorf("the row has too many cells; a turn is from, via, to and perhaps a cost")
	}
	vertices, err := l.readVertices()
	if err != nil {
		return err
	}
	cost, err := l.readCost()
	if err != nil {
		return err
	}
	key := fmt.Sprint(vertices)
	first, isRepeated := l.lines[key]
	switch {
	case isRepeated && first.cost != cost:
		return t.Errorf("line %d says something else of this turn", first.line)
	case isRepeated:
		return nil
	case math.IsInf(cost, 1):
		l.runs = append(l.runs, rules.Run{Vertices: vertices, Kind: rules.Banned})
		l.banned++
	default:
		l.runs = append(l.runs, rules.Run{Vertices: vertices, Kind: rules.Priced, Cost: cost})
	}
	l.lines[key] = firstRow{t.Line(), cost}
	return nil
}

// readVertices takes a via that is no id as several ids with spaces between them.
func (l *list) readVertices() ([]uint32, error) {
	t := l.table
	var ids []string
	for i, column := range []int{l.from, l.via, l.to} {
		id, err := t.ID(column, []string{"from vertex", "via vertex", "to vertex"}[i])
		if err != nil {
			return nil, err
		}
		several := strings.Fields(string(id))
		if column == l.via && len(several) > 1 && !l.isVertex(string(id)) && l.isVertex(several[0]) {
			ids = append(ids, several...)
		} else {
			ids = append(ids, string(id))
		}
	}
	vertices := make([]uint32, len(ids))
	for i, id := range ids {
		v, found := rows.FindVertex(l.graph, []byte(id))
		if !found {
			return nil, t.Errorf("unknown vertex %s", text.Quote(id))
		}
		if i > 0 && !slices.Contains(l.graph.Topology.Out.Neighbours(vertices[i-1]), v) {
			return nil, t.Errorf("no edge runs from %s to %s", text.Quote(ids[i-1]), text.Quote(id))
		}
		vertices[i] = v
	}
	return vertices, nil
}

// readCost returns +Inf for a banned turn.
func (l *list) readCost() (float64, error) {
	t := l.table
	if cell := t.Cell(l.cost); rows.IsMissing(cell) && !bytes.HasPrefix(cell, []byte("#")) { // A failed formula bans nothing.
		return math.Inf(1), nil
	}
	cost, err := t.Number(l.cost, "cost")
	if err != nil || math.IsInf(cost, 1) {
		return cost, err
	}
	if layout.CheckWeight(cost, "") != nil {
		return 0, t.Errorf("the cost %s is not a finite number ≥ 0; leave it empty to ban the turn", text.Quote(t.Cell(l.cost)))
	}
	return cost, nil
}
