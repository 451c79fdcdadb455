// Package columns tells what the columns of a table are for, from their names
// and from a sample of the rows.
package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Key returns a column's name in the form in which names are compared: letters
// and digits in lower case, without a unit in brackets or a type after a colon.
// So "~From", "Length (m)" and "dist:int" give "from", "length" and "dist".
func Key(name string) string {
	name = strings.TrimLeft(name, ":([")
	if i := strings.IndexAny(name, ":(["); i > 0 {
		name = name[:i]
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

func keysOf(header []string) []string {
	keys := make([]string, len(header))
	for i, name := range header {
		keys[i] = Key(name)
	}
	return keys
}

// Find returns the column of the first of the keys that the header has, or -1.
func Find(header []string, keys ...string) int {
	have := keysOf(header)
	for _, key := range keys {
		if i := slices.Index(have, key); i >= 0 {
			return i
		}
	}
	return -1
}

// Named returns the column that the user calls name, or -1. The exact spelling
// comes before a likeness.
func Named(header []string, name string) int {
	if i := slices.Index(header, name); i >= 0 || Key(name) == "" {
		return i
	}
	if i := slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, name) }); i >= 0 {
		return i
	}
	return Find(header, Key(name))
}

// Column returns the column that the user gave to a flag, by name or by number
// from 1.
func Column(r *rows.Table, flag, name string) (int, error) {
	if i := Named(r.Header, name); i >= 0 {
		return i, nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= r.Width {
		return n - 1, nil
	}
	if r.Header == nil {
		return 0, fmt.Errorf("%s %s: the table has no header, so give a column's number, from 1 to %d, or give WithHeader(true)",
			flag, text.Quote(name), r.Width)
	}
	return 0, text.Errorf(r.HeaderLine, "%s %s: there is no such column; the columns are %s", flag, text.Quote(name), r.Names())
}

// ends holds the words for the two ends of an edge or a pair, likeliest first.
var ends = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
	{"source", "destination"}, {"source", "dest"}, {"source", "sink"}, {"origin", "destination"}, {"origin", "dest"},
	{"orig", "dest"}, {"origin", "target"}, {"start", "end"}, {"start", "goal"}, {"start", "target"}, {"init", "term"},
	{"tail", "head"}, {"pickup", "dropoff"},
}

// shortEnds holds names that could as well be two ids.
var shortEnds = [][2]string{
	{"u", "v"}, {"s", "t"}, {"i", "j"}, {"node1", "node2"}, {"vertex1", "vertex2"}, {"id1", "id2"}, {"nodea", "nodeb"},
}

// axes holds the names of two coordinates. All but the last are degrees.
var axes = [][2]string{{"lon", "lat"}, {"lng", "lat"}, {"long", "lat"}, {"longitude", "latitude"}, {"x", "y"}}

// Endpoints finds the columns of the two ids of an edge or a pair, such as
// source and target, or from_stop and to_stop. It returns -1 for both if the
// header has none. Sure is false for names such as u and v, which may be ids.
func Endpoints(header []string) (source, target int, sure bool) {
	keys := keysOf(header)
	for _, wanted := range []func(string) bool{isIDWord, isNotQuantity} {
		for _, end := range ends {
			for i, key := range keys[:min(len(keys), 256)] {
				if rest, ok := strings.CutPrefix(key, end[0]); ok && wanted(rest) && slices.Contains(keys, end[1]+rest) {
					return i, slices.Index(keys, end[1]+rest), true
				}
				if rest, ok := strings.CutSuffix(key, end[0]); ok && wanted(rest) && slices.Contains(keys, rest+end[1]) {
					return i, slices.Index(keys, rest+end[1]), true
				}
			}
		}
	}
	for _, end := range shortEnds {
		if source, target = slices.Index(keys, end[0]), slices.Index(keys, end[1]); source >= 0 && target >= 0 {
			return source, target, false
		}
	}
	return -1, -1, false
}

// OtherEndpoints finds two further columns, besides the given ones, that are named
// just as the ends of an edge are. It returns -1 for both if there are none.
func OtherEndpoints(header []string, source, target int) (from, to int) {
	keys := keysOf(header)
	for _, end := range slices.Concat(ends, shortEnds) {
		from, to = slices.Index(keys, end[0]), slices.Index(keys, end[1])
		if from >= 0 && to >= 0 && from != source && from != target && to != source && to != target {
			return from, to
		}
	}
	return -1, -1
}

func isIDWord(word string) bool {
	return slices.Contains([]string{"", "id", "node", "nodeid", "vertex", "vertexid", "vid"}, word)
}

func isNotQuantity(word string) bool {
	return !strings.Contains(word, "time") && !strings.Contains(word, "date") &&
		!slices.ContainsFunc(axes, func(axis [2]string) bool { return word == axis[0] || word == axis[1] })
}

// A weight's name starts or ends with one of weightWords, and none of otherWords.
var (
	weightWords = []string{"weight", "cost", "length", "dist", "time", "duration", "minutes", "seconds", "miles", "metres", "meters"}
	otherWords  = []string{"reverse", "stamp", "date", "start", "end", "arrival", "departure", "district", "zone"}
)

// Weights returns the columns whose names suggest a weight. One called just
// weight or cost stands alone.
func Weights(header []string) []int {
	keys := keysOf(header)
	var columns []int
	for _, match := range []func(key string) bool{
		func(key string) bool { return key == "weight" || key == "weights" || key == "w" },
		func(key string) bool { return key == "cost" },
		func(key string) bool {
			has := func(word string) bool { return strings.HasPrefix(key, word) || strings.HasSuffix(key, word) }
			return key == "km" || key == "len" || key == "wt" || slices.ContainsFunc(weightWords, has) && !slices.ContainsFunc(otherWords, has)
		},
	} {
		for i, key := range keys {
			if match(key) {
				columns = append(columns, i)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// IsRowID reports whether a column's name is one for a row's own number or key.
func IsRowID(name string) bool {
	return slices.Contains([]string{"", "id", "edge", "edgeid", "eid", "gid", "fid", "key", "index", "row", "no", "unnamed", "osmid"}, Key(name))
}

// Point is the columns of two coordinates.
type Point struct {
	X, Y    int
	Degrees bool // they are named as longitude and latitude
}

// FindPoint finds columns such as lon and lat, or x and y, alone or after a word
// that they share, as in stop_lon and stop_lat.
func FindPoint(header []string) (Point, bool) {
	keys := keysOf(header)
	if p, ok := findPoint(keys, ""); ok {
		return p, true
	}
	for _, key := range keys[:min(len(keys), 256)] {
		for _, part := range []string{"lat", "latitude", "y"} {
			before, _ := strings.CutSuffix(key, part)
			after, _ := strings.CutPrefix(key, part)
			for _, word := range []string{before, after} {
				if p, ok := findPoint(keys, word); ok {
					return p, true
				}
			}
		}
	}
	return Point{}, false
}

// FindEndpoints finds the columns of a pair of points, such as from_lon,
// from_lat, to_lon and to_lat, or x1, y1, x2 and y2.
func FindEndpoints(header []string) (source, target Point, ok bool) {
	keys := keysOf(header)
	for _, end := range slices.Concat(ends, [][2]string{{"1", "2"}, {"s", "t"}, {"o", "d"}}) {
		source, hasSource := findPoint(keys, end[0])
		if target, hasTarget := findPoint(keys, end[1]); hasSource && hasTarget {
			return source, target, true
		}
	}
	return Point{}, Point{}, false
}

func findPoint(keys []string, word string) (Point, bool) {
	find := func(axis string) int {
		return cmp.Or(slices.Index(keys, word+axis)+1, slices.Index(keys, axis+word)+1) - 1
	}
	for i, axis := range axes {
		if x, y := find(axis[0]), find(axis[1]); x >= 0 && y >= 0 {
			return Point{x, y, i < len(axes)-1}, true
		}
	}
	return Point{}, false
}

// ReadPoint returns the point in the current row. Degrees must be in range.
func ReadPoint(r *rows.Table, p Point) (x, y float64, err error) {
	names := [2]string{"x", "y"}
	if p.Degrees {
		names = [2]string{"longitude", "latitude"}
	}
	if x, err = r.Coordinate(p.X, names[0]); err != nil {
		return 0, 0, err
	}
	if y, err = r.Coordinate(p.Y, names[1]); err != nil {
		return 0, 0, err
	}
	if p.Degrees && !InDegrees(x, y) {
		return 0, 0, r.Errorf("longitude %v and latitude %v are not on the Earth; are they swapped?", x, y)
	}
	return x, y, nil
}

// InDegrees reports whether x and y could be a longitude and a latitude.
func InDegrees(x, y float64) bool { return x >= -180 && x <= 180 && y >= -90 && y <= 90 }
