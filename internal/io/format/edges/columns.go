package edges

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// edgeColumns says where a table has what; -1 is nowhere.
type edgeColumns struct {
	source, target, weight, length int
	// direction is Gephi's Type.
	direction int
	// cost and reverseCost are pgRouting's: a negative one means that the edge
	// does not run that way. Against its direction it weighs reverseWeight.
	cost, reverseCost, reverseWeight int
}

// namesEdgeColumns reports whether a row is the header of an edge list.
func namesEdgeColumns(o *format.Options, cells []string) bool {
	if source, _, _ := columns.Endpoints(cells); source >= 0 {
		return true
	}
	return slices.ContainsFunc([]string{o.Source, o.Target, o.Weight}, func(name string) bool {
		return len(cells) > 1 && name != "" && name != format.NoWeights && !rows.IsNumber(name) && columns.Named(cells, name) >= 0
	})
}

func (e *edgeTable) pickColumns(leading int) (err error) {
	t, o := e.t, e.in.Options
	e.edgeColumns = edgeColumns{-1, -1, -1, -1, -1, -1, -1, -1}
	if t.Width < 2 {
		t.Next()
		if err := t.Fault(); err != nil {
			return err
		}
		return t.Errorf("an edge needs a source and a target, and this row is one value; give WithDelimiter or WithFormat")
	}
	if leading > 0 && t.Header == nil && t.Width < leading+3 && o.Source == "" {
		t.Next()
		return t.Errorf(`a row of this format is an edge's id, its two ends and its length; WithFormat("edgelist") reads a plain list`)
	}
	for _, given := range []struct {
		column     *int
		flag, name string
	}{{&e.source, "WithEndpoints(source)", o.Source}, {&e.target, "WithEndpoints(target)", o.Target},
		{&e.weight, "WithWeight", o.Weight}, {&e.length, "WithLength", o.Length}} {
		if given.name == "" || given.column == &e.weight && o.IgnoresWeights() {
			continue
		}
		if *given.column, err = columns.Column(t, given.flag, given.name); err != nil {
			return err
		}
	}
	if err := e.pickEndpoints(leading); err != nil {
		return err
	}
	if o.Weight == "" {
		if err := e.pickWeight(leading); err != nil {
			return err
		}
	}
	e.pickDirection()
	return nil
}

// others returns the columns from first on that have no role yet, and are not
// the rows' own ids.
func (e *edgeTable) others(first int) (found []int) {
	for i := first; i < e.t.Width; i++ {
		if i != e.source && i != e.target && i != e.weight && i != e.length && (e.t.Header == nil || !columns.IsRowID(e.t.Header[i])) {
			found = append(found, i)
		}
	}
	return found
}

func (e *edgeTable) pickEndpoints(leading int) error {
	t := e.t
	if source, target, _ := columns.Endpoints(t.Header); source >= 0 {
		if e.source == target || e.target == source {
			source, target = target, source
		}
		if e.source < 0 {
			e.source = source
		}
		if e.target < 0 {
			e.target = target
		}
	}
	guessed := e.source < 0 || e.target < 0
	weights := columns.Weights(t.Header)
	free := slices.DeleteFunc(e.others(t.First+leading), func(i int) bool { return slices.Contains(weights, i) })
	if len(free) < 2 && t.Width-t.First == 2 {
		free = slices.DeleteFunc([]int{t.First, t.First + 1}, func(i int) bool { return i == e.source || i == e.target })
	}
	for _, column := range []*int{&e.source, &e.target} {
		if *column < 0 && len(free) > 0 {
			*column, free = free[0], free[1:]
		}
	}
	switch {
	case e.source < 0 || e.target < 0 || e.source == e.target:
		return text.Errorf(t.HeaderLine, "cannot tell the source and the target among %s; give WithEndpoints", t.Names())
	case t.Header == nil:
		return nil
	case guessed && len(free) > 1:
		return text.Errorf(t.HeaderLine, "no columns are called source and target; pick them from %s with WithEndpoints", t.Names())
	case guessed:
		e.in.Warn("no columns are called source and target, so edges run from %s to %s; WithEndpoints pick others",
			t.Name(e.source), t.Name(e.target))
	}
	for i, name := range t.Header {
		if i != e.source && i != e.target && (name == t.Header[e.source] && e.in.Options.Source == "" || name == t.Header[e.target] && e.in.Options.Target == "") {
			return text.Errorf(t.HeaderLine, "two columns are called %s; pick by number with WithEndpoints", t.Name(i))
		}
	}
	return nil
}

func (e *edgeTable) pickWeight(leading int) error {
	t := e.t
	others := e.others(t.First + leading)
	numeric := slices.DeleteFunc(slices.Clone(others), func(i int) bool { return !t.Numeric(i) })
	if t.Header == nil {
		switch {
		case len(others) == 0:
		case len(others) == 1, len(numeric) == 1 && numeric[0] == others[0] && t.Numeric(e.source) == t.Numeric(e.target):
			e.weight = others[0]
		default:
			t.Next()
			return t.Errorf(`the table has %d columns and no header; give the weight's column with WithWeight(N), or WithWeight("none"), `+
				"and WithEndpoints unless they come first", t.Width)
		}
		return nil
	}
	named := slices.DeleteFunc(columns.Weights(t.Header), func(i int) bool { return !slices.Contains(others, i) })
	if len(named) > 1 && slices.ContainsFunc(named, t.Numeric) {
		named = slices.DeleteFunc(named, func(i int) bool { return !t.Numeric(i) })
	}
	candidates := named
	if len(named) == 0 {
		candidates = numeric
	}
	switch {
	case len(candidates) > 1:
		return text.Errorf(t.HeaderLine, `the weight could be any of %s; pick one with WithWeight, or give WithWeight("none")`, t.Names(candidates...))
	case len(candidates) == 0 && e.length >= 0 && slices.Contains(columns.Weights(t.Header), e.length):
		e.weight = e.length
	case len(candidates) == 1:
		if e.weight = candidates[0]; len(named) == 0 {
			e.in.Warn("no column is called weight, so %s is taken for it; WithWeight picks another, or none", t.Name(e.weight))
		}
	}
	return nil
}

func (e *edgeTable) pickDirection() {
	t := e.t
	cost, reverseCost := columns.Find(t.Header, "cost"), columns.Find(t.Header, "reversecost")
	e.reverseWeight = e.weight
	if e.weight >= 0 && t.Header != nil {
		if reverse := columns.Find(t.Header, "reverse"+columns.Key(t.Header[e.weight])); reverse >= 0 {
			cost, reverseCost, e.reverseWeight = e.weight, reverse, reverse
		}
	}
	if cost >= 0 && reverseCost >= 0 {
		e.cost, e.reverseCost = cost, reverseCost
		return
	}
	column := columns.Find(t.Header, "type")
	if column >= 0 && slices.ContainsFunc(t.Sample, func(cells []string) bool {
		if column >= len(cells) || cells[column] == "" {
			return false
		}
		_, ok := parseDirection([]byte(cells[column]))
		return ok
	}) {
		e.direction = column
	}
}

// parseDirection reads a cell of Gephi's Type column.
func parseDirection(cell []byte) (twoWay, ok bool) {
	twoWay = bytes.EqualFold(cell, []byte("undirected")) || bytes.EqualFold(cell, []byte("mutual"))
	return twoWay, twoWay || len(cell) == 0 || bytes.EqualFold(cell, []byte("directed"))
}

func (e *edgeTable) describe() string {
	var parts []string
	for _, role := range []struct {
		name   string
		column int
	}{{"source", e.source}, {"target", e.target}, {"weight", e.weight}, {"length", e.length},
		{"direction", e.direction}, {"reverse direction", e.reverseCost}} {
		if role.column >= 0 {
			parts = append(parts, fmt.Sprintf("%s in %s", role.name, e.t.Name(role.column)))
		} else if role.name == "weight" {
			parts = append(parts, "every weight 1")
		}
	}
	return strings.Join(parts, ", ")
}
