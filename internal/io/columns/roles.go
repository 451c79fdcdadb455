package columns

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Role is what a column can be for.
type Role struct {
	// Option is how the user picks the column, for messages.
	Option string
	// Names are the usual ones, as Key gives them, likeliest first.
	Names []string
}

// The roles. Those without Names are found by a rule: see Endpoints, Weights,
// Reverse and Points. Only the command reads lists, so their own roles name flags.
var (
	Source        = Role{Option: "WithEndpoints(source)"}
	Target        = Role{Option: "WithEndpoints(target)"}
	Weight        = Role{Option: "WithWeight"}
	ReverseWeight = Role{Option: "WithReverseWeight"}
	Length        = Role{Option: "WithLength"}
	Coordinate    = Role{Option: "WithPointColumns"}
	Direction     = Role{"WithDirectionColumn", []string{
		"oneway", "isoneway", "twoway", "istwoway", "bothways", "directed", "undirected",
		"bidirectional", "isbidirectional", "bidirectio", "isbidirec", "direction", "dir",
	}}
	EdgeID = Role{"WithEdgeIDColumn", []string{"edge", "edgeid"}}
	// RowID is a row's own number or key, which is never an end or a weight.
	RowID = Role{Names: []string{
		"", "id", "edge", "edgeid", "eid", "gid", "fid", "key", "index", "row", "no", "unnamed", "osmid",
		"objectid", "oid", "ogcfid", "rowid", "linkid", "arcid", "segmentid", "tripid", "pairid",
	}}
	// VertexID names the vertex in each row of a list, or of a file of coordinates.
	VertexID = Role{"WithIDColumn", []string{
		"id", "vertex", "vertexid", "node", "nodeid", "osmid", "vid", "vertices", "nodes", "ids", "source", "target", "sources", "targets",
		"sourceid", "targetid", "origin", "destination", "from", "to", "stopid", "name", "label",
	}}
	// PointID names each point of a cloud, and Class sorts the points into groups.
	PointID = Role{"WithIDColumn", []string{"id", "vertex", "vertexid", "node", "nodeid", "pointid", "osmid", "stopid", "index"}}
	Class   = Role{Names: []string{"label", "class", "category", "cluster", "target", "group", "type"}}

	From   = Role{Option: "--from-column"}
	To     = Role{Option: "--to-column"}
	Kept   = Role{Option: "--keep"}
	Demand = Role{"--demand", []string{"demand", "trips", "flow", "volume", "count", "commuters", "passengers"}}
)

var twoWayName = regexp.MustCompile(`twoway|both|undirected|bidir`)

// SaysTwoWay reports whether true means both ways in a direction column of this name.
func SaysTwoWay(name string) bool { return twoWayName.MatchString(Key(name)) }

// Is reports whether a name is one of the role's.
func (r Role) Is(name string) bool { return slices.Contains(r.Names, Key(name)) }

// Find returns the column with the likeliest of the role's names, or -1.
func (r Role) Find(header []string) int { return Find(header, r.Names...) }

// Given returns the column that the user gave for the role, by name or by number
// from 1. It returns -1 for "".
func (r Role) Given(t *rows.Table, name string) (int, error) {
	if name == "" {
		return -1, nil
	}
	if column := Named(t.Header, name); column >= 0 {
		return column, nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= t.Width {
		return n - 1, nil
	}
	if t.Header == nil {
		return -1, fmt.Errorf("%s %s: the table has no header, so give a column's number, from 1 to %d, or give WithHeader(true)",
			r.Option, text.Quote(name), t.Width)
	}
	return -1, text.Errorf(t.HeaderLine, "%s %s: there is no such column; the columns are %s", r.Option, text.Quote(name), t.Names())
}

// AllGiven is Given for several names.
func (r Role) AllGiven(t *rows.Table, names []string) (columns []int, err error) {
	for _, name := range names {
		column, err := r.Given(t, cmp.Or(name, " "))
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// OneOrTwo is Given for a name, or else for two with a comma between, as in lon,lat.
func (r Role) OneOrTwo(t *rows.Table, name string) ([]int, error) {
	if Named(t.Header, name) >= 0 {
		return r.AllGiven(t, []string{name})
	}
	return r.AllGiven(t, strings.SplitN(name, ",", 2))
}

// NamesAny reports whether a row has one of the names that the user gave, and so
// is a header.
func NamesAny(cells []string, given ...string) bool {
	return slices.ContainsFunc(given, func(name string) bool { return name != "" && !rows.IsNumber(name) && Named(cells, name) >= 0 })
}

// Reverse finds the column of what an edge weighs against its direction, given the
// name of its weight, or returns -1. Sure means that it is named as pgRouting does,
// if only up to the ten letters that a shapefile keeps.
func Reverse(header []string, weight string) (column int, sure bool) {
	const shapefileLetters = 10
	key := Key(weight)
	if column := Find(header, "reverse"+key); column >= 0 {
		return column, true
	}
	for column, name := range header {
		if len(name) == shapefileLetters && len(Key(name)) > len("reverse") && strings.HasPrefix("reverse"+key, Key(name)) {
			return column, true
		}
	}
	var names []string
	for _, mark := range []string{"r", "rev", "reverse", "back", "backward", "bwd"} {
		names = append(names, mark+key, key+mark, mark+"cost", "cost"+mark)
	}
	if swapped := oppositeMarks.Replace(key); swapped != key {
		names = append(names, swapped)
	}
	return Find(header, names...), false
}

var oppositeMarks = strings.NewReplacer("ft", "tf", "ab", "ba", "forward", "backward", "fwd", "bwd")
