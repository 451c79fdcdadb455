package columns

import (
	"regexp"
	"slices"
	"strings"
)

// Certainty says how plainly two names are the ends of an edge or a pair.
type Certainty int

// The certainties, from the least.
const (
	Unnamed Certainty = iota
	// Possible names, such as a and b or o_zone and d_zone, are the ends if they are
	// in a header, but do not show that a row is one.
	Possible
	// Likely names, such as u and v, could as well be two ids.
	Likely
	Sure
)

// Two names are the ends if they differ only by one of these pairs of marks, at the
// start or the end.
var (
	words = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
		{"source", "destination"}, {"source", "dest"}, {"source", "sink"}, {"origin", "destination"}, {"origin", "dest"},
		{"orig", "dest"}, {"origin", "target"}, {"start", "end"}, {"start", "goal"}, {"start", "target"}, {"init", "term"},
		{"tail", "head"}, {"pickup", "dropoff"},
	}
	letters   = [][2]string{{"o", "d"}, {"f", "t"}, {"a", "b"}}
	faint     = [][2]string{{"s", "t"}, {"1", "2"}, {"begin", "end"}, {"start", "finish"}}
	variables = [][2]string{{"u", "v"}, {"s", "t"}, {"i", "j"}, {"node1", "node2"}, {"vertex1", "vertex2"}, {"id1", "id2"}, {"nodea", "nodeb"}}
)

// endRules is in order of preference.
var endRules = []struct {
	marks     [][2]string
	shared    func(string) bool // tests what the two names have in common
	within    int               // the number of columns to look at
	certainty Certainty
}{
	{words, isIDWord, mostNames, Sure},
	{letters, isNodeWord, mostNames, Sure},
	{words, isNotQuantity, mostNames, Sure},
	{variables, func(shared string) bool { return shared == "" }, mostNames, Likely},
	{slices.Concat(letters, faint), isIDWord, mostNames, Possible},
	{letters, isNotQuantity, mostNames, Possible},
	{faint, isNotQuantity, 3, Possible}, // After two other columns, lanes1 and lanes2 are attributes.
}

// mostNames bounds the columns that are compared with every other.
const mostNames = 256

// Ends is the columns of the two ids of an edge or a pair. Both are -1 if Unnamed.
type Ends struct {
	Source, Target int
	Certainty      Certainty
	// OfIDs means that the names say that they hold ids, as from_node does and from_street does not.
	OfIDs bool
}

// Endpoints finds names such as source and target, from_stop and to_stop, or FNODE_ and TNODE_.
func Endpoints(header []string) Ends {
	all := keysOf(header[:min(len(header), mostNames)])
	for i, key := range all {
		all[i] = strings.TrimPrefix(key, "osm")
	}
	for _, rule := range endRules {
		keys := all[:min(len(all), rule.within)]
		for _, marks := range rule.marks {
			for source, key := range keys {
				shared, target := counterpart(keys, key, marks)
				if target >= 0 && rule.shared(shared) {
					return Ends{source, target, rule.certainty, isIDWord(shared) || strings.HasSuffix(shared, "id")}
				}
			}
		}
	}
	return Ends{Source: -1, Target: -1}
}

// EitherEnd is Endpoints for a header that may name only one of the two. The other is -1.
func EitherEnd(header []string) (source, target int) {
	if ends := Endpoints(header); ends.Certainty != Unnamed {
		return ends.Source, ends.Target
	}
	keys := keysOf(header)
	return slices.IndexFunc(keys, isSourceWord), slices.IndexFunc(keys, isTargetWord)
}

func isSourceWord(word string) bool {
	return slices.ContainsFunc(words, func(marks [2]string) bool { return marks[0] == word })
}

func isTargetWord(word string) bool {
	return slices.ContainsFunc(words, func(marks [2]string) bool { return marks[1] == word })
}

// counterpart finds the key that has the second mark where this one has the first, at
// its start or its end. It also returns the rest of the two. The column is -1 if there is none.
func counterpart(keys []string, key string, marks [2]string) (shared string, column int) {
	if rest, ok := strings.CutPrefix(key, marks[0]); ok && slices.Contains(keys, marks[1]+rest) {
		return rest, slices.Index(keys, marks[1]+rest)
	}
	if rest, ok := strings.CutSuffix(key, marks[0]); ok {
		return rest, slices.Index(keys, rest+marks[1])
	}
	return "", -1
}

// OtherEndpoints finds two further columns, besides the given ones, that are named
// just as the ends of an edge are. It returns -1 for both if there are none.
func OtherEndpoints(header []string, source, target int) (from, to int) {
	keys := keysOf(header)
	for _, marks := range slices.Concat(words, variables) {
		from, to = slices.Index(keys, marks[0]), slices.Index(keys, marks[1])
		if from >= 0 && to >= 0 && from != source && from != target && to != source && to != target {
			return from, to
		}
	}
	return -1, -1
}

func isNodeWord(word string) bool {
	return slices.Contains([]string{"node", "nodeid", "vertex", "vertexid"}, word)
}

func isIDWord(word string) bool {
	return word == "" || word == "id" || word == "vid" || isNodeWord(word)
}

var quantity = regexp.MustCompile(`time|date|cost|speed|weight|length|elev|zlev|^[xyz]$|(lon|lng|long|longitude|lat|latitude)$`)

func isNotQuantity(word string) bool { return !quantity.MatchString(word) }
