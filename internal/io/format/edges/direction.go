package edges

import (
	"hash/maphash"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// way is the directions in which an edge runs.
type way uint8

const (
	closed   way = 0
	forward  way = 1
	backward way = 2
	both         = forward | backward
)

// wayWords holds the cells of a direction column that mean one thing, whatever it is called.
var wayWords = map[string]way{
	"ft": forward, "ab": forward, "forward": forward, "directed": forward, "oneway": forward,
	"tf": backward, "ba": backward, "backward": backward, "reverse": backward, "reversed": backward, "-1": backward,
	"b": both, "both": both, "twoway": both, "tw": both, "undirected": both, "mutual": both, "bidirectional": both, "2": both, "alternating": both,
	"closed": closed, "reversible": closed,
}

// truthWords holds those whose meaning depends on the column's name.
var truthWords = map[string]bool{
	"1": true, "yes": true, "y": true, "true": true, "t": true,
	"0": false, "no": false, "n": false, "false": false, "f": false,
}

// wayReader reads a column that says which way each edge runs.
type wayReader struct {
	known []knownWay // the first few different cells

	trueIsBoth bool // it is named as is_bidirectional is, and not as oneway is
	empty      way
	lettered   bool // it has a B, so F and T mean forward and backward
	arcGIS     bool // it has FT or TF, so N means closed

	// idle is a direction column that is not applied, or -1. Of its rows, unmatched
	// is a sum of hashes that is 0 if each two-way edge has a row for each direction.
	idle      int
	unmatched uint64
	differs   bool   // some row runs backward or not at all
	unknown   string // the first cell that is no direction, in quotes
}

type knownWay struct {
	cell string
	way  way
}

func (e *edgeTable) newWayReader(column int) wayReader {
	has := func(words ...string) bool {
		return e.t.CountCells(column, func(cell string) bool { return slices.Contains(words, strings.ToUpper(cell)) }) > 0
	}
	r := wayReader{idle: -1, empty: both, lettered: has("B"), arcGIS: has("FT", "TF")}
	r.trueIsBoth = columns.SaysTwoWay(rows.CellAt(e.t.Header, column))
	if e.source >= 0 && (r.trueIsBoth || e.isGephiType(column)) {
		r.empty = forward
	}
	return r
}

func (r *wayReader) read(cell []byte) (way, bool) {
	for _, known := range r.known {
		if known.cell == string(cell) {
			return known.way, true
		}
	}
	w, ok := r.parse(cell)
	if ok && len(r.known) < len(wayWords) {
		r.known = append(r.known, knownWay{string(cell), w})
	}
	return w, ok
}

func (r *wayReader) parse(cell []byte) (way, bool) {
	const longestWord = 32
	if len(cell) > longestWord {
		return closed, false
	}
	word := columns.Key(string(cell))
	if number, ok := ids.ParseWhole(cell); ok {
		word = strconv.FormatInt(number, 10)
	}
	truth, isTruth := truthWords[word]
	isLetter := word == "f" || word == "t"
	switch {
	case rows.IsMissing(cell):
		return r.empty, true
	case isLetter && r.lettered:
		return map[string]way{"f": forward, "t": backward}[word], true
	case isLetter && cell[0] < 'a' && !r.trueIsBoth: // It could be false or forward, and true or towards.
		return closed, false
	case word == "n" && r.arcGIS:
		return closed, true
	case isTruth && truth == r.trueIsBoth:
		return both, true
	case isTruth:
		return forward, true
	}
	w, ok := wayWords[word]
	return w, ok
}

func (e *edgeTable) readWay(c *costs) error {
	cell := e.t.Cell(e.direction)
	w, ok := e.ways.read(cell)
	switch {
	case !ok:
		return e.t.Errorf("%s in %s does not say which way the edge runs; write yes or no, or forward, backward or both", text.Quote(cell), e.t.Name(e.direction))
	case e.cost >= 0:
		c.way &= w
	default:
		c.way = w
	}
	return nil
}

// isGephiType reports whether a column is called type, and holds Directed or Undirected.
func (e *edgeTable) isGephiType(column int) bool {
	isGephi := func(cell string) bool {
		return slices.Contains([]string{"directed", "undirected", "mutual"}, strings.ToLower(cell))
	}
	return columns.Key(rows.CellAt(e.t.Header, column)) == "type" && e.t.CountCells(column, isGephi) > 0
}

// pickDirection applies a column unasked only if its meaning is plain. In a table of
// ids, a two-way street may have one row or two, and the rows of any table might be arcs.
func (e *edgeTable) pickDirection() {
	t := e.t
	if e.direction >= 0 {
		e.ways = e.newWayReader(e.direction)
		return
	}
	e.ways.idle = -1
	column := columns.Find(t.Header, "type")
	if !e.isGephiType(column) {
		column = columns.Direction.Find(t.Header)
	}
	isNamed := column >= 0
	if !isNamed {
		column = e.findLikelyDirection()
	}
	if column < 0 || e.cost >= 0 || e.in.Options.Directed != nil || !slices.Contains(e.others(0), column) {
		return
	}
	e.ways = e.newWayReader(column)
	// In a column such as dir, 0 and 1 mean different things to different programs.
	numbersArePlain := !slices.Contains([]string{"dir", "direction"}, columns.Key(t.Header[column]))
	isPlain := func(cell string) bool {
		_, ok := e.ways.read([]byte(cell))
		return ok && (numbersArePlain || !rows.IsNumber(cell))
	}
	if e.isGephiType(column) || isNamed && e.source < 0 && t.AllCells(column, isPlain) {
		e.direction = column
	} else {
		e.ways.idle = column
	}
}

var directionName = regexp.MustCompile(`oneway|twoway|bothway|directed|direction|bidir|^dir|dir$`)

// findLikelyDirection returns a column such as DIR_TRAVEL whose cells are directions, or
// one of any name with ArcGIS's FT and TF, or -1. The N and W of a street's PRE_DIR are none.
func (e *edgeTable) findLikelyDirection() int {
	t := e.t
	for _, column := range e.others(t.First) {
		reader := e.newWayReader(column)
		isWay := func(cell string) bool {
			_, ok := reader.read([]byte(cell))
			return ok
		}
		isLikely := directionName.MatchString(columns.Key(rows.CellAt(t.Header, column)))
		if t.Distinct(column) > 0 && (isLikely && reader.arcGIS || (isLikely || reader.arcGIS) && t.AllCells(column, isWay)) {
			return column
		}
	}
	return -1
}

// watchIdleDirection finds out whether applying the column would change anything.
func (e *edgeTable) watchIdleDirection(tail, head uint32) {
	r := &e.ways
	cell := e.t.Cell(r.idle)
	switch w, ok := r.read(cell); {
	case !ok && r.unknown == "":
		r.unknown = text.Quote(cell)
	case w == both && e.source >= 0:
		r.unmatched += maphash.Comparable(seed, [2]uint32{tail, head}) - maphash.Comparable(seed, [2]uint32{head, tail})
	case w != both && (w != forward || e.source < 0):
		r.differs = true
	}
}

var seed = maphash.MakeSeed()

func (e *edgeTable) warnOfUnappliedDirection() {
	r := &e.ways
	runs := "one way"
	if e.source < 0 {
		runs = "both ways"
	}
	switch {
	case r.unknown != "":
		e.in.Warn("%s is not applied, so each row runs %s; WithDirectionColumn would need yes or no, or forward, backward or both, in place of %s",
			e.t.Name(r.idle), runs, r.unknown)
	case r.differs || r.unmatched != 0:
		e.in.Warn("%s is not applied, so each row runs %s; WithDirectionColumn applies it", e.t.Name(r.idle), runs)
	}
}
