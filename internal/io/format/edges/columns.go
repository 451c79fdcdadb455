package edges

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/source/tntp"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// edgeColumns says where a table has what; -1 is nowhere. Source and target are
// nowhere in a layer whose lines join where their ends meet.
type edgeColumns struct {
	source, target, weight, length int
	direction, edgeID              int
	// cost and reverseCost are pgRouting's: a negative one means that the edge
	// does not run that way. Against its direction it weighs reverseWeight.
	cost, reverseCost, reverseWeight int
}

// noEnds, as the source's column, has lines joined by their geometry.
const noEnds = "none"

// namesEdgeColumns reports whether a row is the header of an edge list.
func namesEdgeColumns(o *format.Options, cells []string) bool {
	if columns.Endpoints(cells).Certainty >= columns.Likely || len(columns.Points(cells)) > 1 {
		return true
	}
	given := []string{o.Source, o.Target, o.Weight, o.Direction, o.EdgeID}
	return len(cells) > 1 && columns.NamesAny(cells, slices.DeleteFunc(given, func(name string) bool { return name == format.NoWeights })...)
}

func (e *edgeTable) pickColumns(leading int) error {
	t, o := e.t, e.in.Options
	if err := e.pickGiven(); err != nil {
		return err
	}
	e.lines = findLines(t)
	if slices.Contains(e.lines.columns(), e.weight) { // To weigh by the geometry is to weigh by its length.
		e.weight = -1
	}
	named := columns.Endpoints(t.Header)
	if e.lines == nil || e.hasIDs(named, leading) {
		if err := e.checkWidth(leading); err != nil {
			return err
		}
		if err := e.pickEndpoints(named, leading); err != nil {
			return err
		}
		e.ends.numbered = e.sampleIsNumbered()
	}
	if o.Weight == "" {
		if err := e.pickWeight(leading); err != nil {
			return err
		}
	}
	if e.source >= 0 && o.Coords != "" && !e.weighsByLength() {
		e.lines = nil // The user's coordinates take the place of the geometry.
	}
	if e.reverseWeight >= 0 && e.weight < 0 {
		return errors.New("WithReverseWeight needs a column of weights; name it with WithWeight")
	}
	e.pickReverse()
	e.pickDirection()
	used := []int{e.source, e.target, e.weight, e.length, e.direction, e.edgeID, e.cost, e.reverseCost, e.ways.idle}
	t.Only(append(used, e.lines.columns()...)...)
	return nil
}

// hasIDs reports whether rows that have lines also name their ends. Unless the names
// say so plainly, the sample must bear it out: from_addr and to_addr are no ids.
func (e *edgeTable) hasIDs(named columns.Ends, leading int) bool {
	t, o := e.t, e.in.Options
	switch {
	case o.Source != "" || o.Target != "" || leading > 0:
		return o.Source != noEnds
	case named.Certainty >= columns.Likely && named.OfIDs:
		// A table that is meant for pgRouting has these columns before it has the ids.
		return !t.AllCells(named.Source, func(cell string) bool { return rows.IsMissing([]byte(cell)) })
	}
	if others := e.others(t.First); named.Certainty == columns.Unnamed && len(others) >= 2 {
		named.Source, named.Target = others[0], others[1]
	}
	const agreementsPerFault = 4 // Real ids leave room for a few badly drawn lines.
	agree, differ := e.lines.compareIDs(t, named)
	areIDs := agree >= agreementsPerFault*differ && (agree > 0 || named.Certainty == columns.Sure)
	if !areIDs && named.Certainty != columns.Unnamed {
		e.in.Warn("lines join where their ends meet, and the vertices are numbered from 1; if %s are their ids, give WithEndpoints",
			t.Names(named.Source, named.Target))
	}
	return areIDs
}

// pickGiven finds the columns that the user has named.
func (e *edgeTable) pickGiven() (err error) {
	o := e.in.Options
	e.cost, e.reverseCost = -1, -1
	for _, given := range []struct {
		column *int
		role   columns.Role
		name   string
	}{
		{&e.source, columns.Source, o.Source},
		{&e.target, columns.Target, o.Target},
		{&e.weight, columns.Weight, o.Weight},
		{&e.reverseWeight, columns.ReverseWeight, o.ReverseWeight},
		{&e.length, columns.Length, o.Length},
		{&e.direction, columns.Direction, o.Direction},
		{&e.edgeID, columns.EdgeID, o.EdgeID},
	} {
		if given.column == &e.weight && o.IgnoresWeights() || given.column == &e.source && o.Source == noEnds {
			given.name = ""
		}
		*given.column, err = given.role.Given(e.t, given.name)
		if err != nil {
			return err
		}
	}
	return nil
}

// checkWidth refuses a table that cannot have two ids in each row.
func (e *edgeTable) checkWidth(leading int) error {
	t, o := e.t, e.in.Options
	unnamed := o.Source == "" && columns.Endpoints(t.Header).Certainty == columns.Unnamed
	switch {
	case unnamed && t.Shapes(shape.Point) != nil:
		return errors.New("this layer holds points, not lines; give WithKNN(K) to join each point to its K nearest")
	case unnamed && t.Shapes(shape.Other) != nil:
		return errors.New("this layer holds polygons or curves, and a network needs plain lines")
	case t.Width < 2:
		t.Next()
		return cmp.Or(t.Fault(), t.Errorf("an edge needs a source and a target, and this row is one value; give WithDelimiter or WithFormat"))
	case leading > 0 && t.Header == nil && t.Width < leading+3 && o.Source == "":
		t.Next()
		return t.Errorf(`a row of this format is an edge's id, its two ends and its length; WithFormat("edgelist") reads a plain list`)
	}
	return nil
}

// others returns the columns from first on that have no role yet, and are not
// the rows' own ids.
func (e *edgeTable) others(first int) (others []int) {
	taken := append(e.lines.columns(), e.source, e.target, e.weight, e.reverseWeight, e.length, e.direction, e.edgeID)
	for i := first; i < e.t.Width; i++ {
		if !slices.Contains(taken, i) && (e.t.Header == nil || !columns.RowID.Is(e.t.Header[i])) {
			others = append(others, i)
		}
	}
	return others
}

func (e *edgeTable) pickEndpoints(named columns.Ends, leading int) error {
	t, o := e.t, e.in.Options
	if e.source >= 0 && e.source == named.Target || e.target >= 0 && e.target == named.Source {
		named.Source, named.Target = named.Target, named.Source
	}
	if e.source < 0 {
		e.source = named.Source
	}
	if e.target < 0 {
		e.target = named.Target
	}
	guessed := e.source < 0 || e.target < 0
	spare := e.pickEndsByPlace(leading)
	switch {
	case e.source < 0 || e.target < 0 || e.source == e.target:
		return text.Errorf(t.HeaderLine, "cannot tell the source and the target among %s; give WithEndpoints", t.Names())
	case t.Header == nil:
		return nil
	case guessed && spare > 1:
		return text.Errorf(t.HeaderLine, "no columns are called source and target; pick them from %s with WithEndpoints", t.Names())
	case guessed || named.Certainty == columns.Possible && o.Source == "" && o.Target == "":
		e.in.Warn("no columns are called source and target, so edges run from %s to %s; WithEndpoints pick others", t.Name(e.source), t.Name(e.target))
	}
	for i, name := range t.Header {
		repeats := name == t.Header[e.source] && o.Source == "" || name == t.Header[e.target] && o.Target == ""
		if repeats && i != e.source && i != e.target {
			return text.Errorf(t.HeaderLine, "two columns are called %s; pick by number with WithEndpoints", t.Name(i))
		}
	}
	return nil
}

// pickEndsByPlace takes the first free columns for the ends that are still unknown,
// and returns how many are left.
func (e *edgeTable) pickEndsByPlace(leading int) (spare int) {
	t := e.t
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
	return len(free)
}

// weighsByLength reports whether the weights come from the geometry.
func (e *edgeTable) weighsByLength() bool {
	return e.lines != nil && e.weight < 0 && !e.in.Options.IgnoresWeights()
}

func (e *edgeTable) pickWeight(leading int) error {
	t := e.t
	others := e.others(t.First + leading)
	numeric := slices.DeleteFunc(slices.Clone(others), func(i int) bool { return !t.Numeric(i) })
	switch {
	case t.Kind == tntp.Name && columns.Named(t.Header, tntp.TimeColumn) >= 0:
		e.weight = columns.Named(t.Header, tntp.TimeColumn)
	case e.source < 0:
		column := columns.Find(t.Header, "weight", "cost", "length", "distance")
		if slices.Contains(numeric, column) {
			e.weight = column
		} else if slices.Contains(others, column) {
			e.in.Warn("each weight is the length of its line, because the cells of %s are not plain numbers", t.Name(column))
		}
	case t.Header != nil:
		return e.pickNamedWeight(others, numeric)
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

func (e *edgeTable) pickNamedWeight(others, numeric []int) error {
	t := e.t
	named := slices.DeleteFunc(columns.Weights(t.Header), func(i int) bool { return !slices.Contains(others, i) })
	if len(named) > 1 && slices.ContainsFunc(named, t.Numeric) {
		named = slices.DeleteFunc(named, func(i int) bool { return !t.Numeric(i) })
	}
	// Text with ids is an edge list first, so its one column of numbers comes before its lines.
	isEdgeList := e.lines == nil || t.Kind == "" && len(numeric) == 1
	candidates := named
	if len(named) == 0 && isEdgeList {
		candidates = slices.DeleteFunc(numeric, func(i int) bool { return columns.Direction.Is(t.Header[i]) })
	}
	switch {
	case len(candidates) > 1:
		return text.Errorf(t.HeaderLine, `the weight could be any of %s; pick one with WithWeight, or give WithWeight("none")`, t.Names(candidates...))
	case len(candidates) == 0 && slices.Contains(columns.Weights(t.Header), e.length):
		e.weight = e.length
	case len(candidates) == 1:
		e.weight = candidates[0]
		if len(named) == 0 {
			e.in.Warn("no column is called weight, so %s is taken for it; WithWeight picks another, or none", t.Name(e.weight))
		}
	case e.lines != nil && (t.Kind == "" || len(numeric) == 1):
		e.in.Warn(`no column is called weight, so it is the length of each line; WithWeight picks a column, or none for all 1`)
	}
	return nil
}

// pickReverse finds the columns that give each direction a cost of its own.
func (e *edgeTable) pickReverse() {
	t := e.t
	if reverse, sure := columns.Reverse(t.Header, rows.CellAt(t.Header, e.weight)); sure && e.weight >= 0 && e.reverseWeight < 0 {
		e.reverseWeight = reverse
	}
	cost := columns.Find(t.Header, "cost")
	reverseCost, sure := columns.Reverse(t.Header, "cost")
	switch {
	case e.reverseWeight >= 0 && e.weight >= 0:
		e.cost, e.reverseCost = e.weight, e.reverseWeight
	case cost >= 0 && sure:
		e.cost, e.reverseCost = cost, reverseCost
		e.reverseWeight = e.weight
	}
}

func (e *edgeTable) describe() string {
	var parts []string
	add := func(role string, column int) {
		if column >= 0 {
			parts = append(parts, role+" in "+e.t.Name(column))
		}
	}
	add("source", e.source)
	add("target", e.target)
	if e.lines != nil {
		parts = append(parts, "geometry in "+e.t.Names(e.lines.columns()...))
	}
	add("weight", e.weight)
	if e.weighsByLength() {
		parts = append(parts, "each weight the length of its line")
	} else if e.weight < 0 {
		parts = append(parts, "every weight 1")
	}
	add("length", e.length)
	add("direction", e.direction)
	add("reverse direction", e.reverseCost)
	add("edge id", e.edgeID)
	return strings.Join(parts, ", ")
}
