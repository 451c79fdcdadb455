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
	letters   = [][2]string{{"o", "d"}, {"f", "t"}, {"a", "b"}, {"s", "t"}, {"1", "2"}}
	variables = [][2]string{{"u", "v"}, {"s", "t"}, {"i", "j"}, {"node1", "node2"}, {"vertex1", "vertex2"}, {"id1", "id2"}, {"nodea", "nodeb"}}
)

// endRules is in order of preference. Shared tests what the two names have in common.
var endRules = []struct {
	marks     [][2]string
	shared    func(string) bool
	certainty Certainty
}{
	{words, isIDWord, Sure},
	{letters[:3], isNodeWord, Sure},
	{words, isNotQuantity, Sure},
	{variables, func(shared string) bool { return shared == "" }, Likely},
	{letters, isIDWord, Possible},
	{letters, isNotQuantity, Possible},
}

// mostNames bounds the columns that are compared with every other.
const mostNames = 256

// Ends is the columns of the two ids of an edge or a pair. Both are -1 if Unnamed.
type Ends struct {
	Source, Target int
	Certainty      Certainty
}

// Endpoints finds names such as source and target, from_stop and to_stop, or FNODE_ and TNODE_.
func Endpoints(header []string) Ends {
	keys := keysOf(header[:min(len(header), mostNames)])
	for _, rule := range endRules {
		for _, marks := range rule.marks {
			for source, key := range keys {
				if rest, ok := strings.CutPrefix(key, marks[0]); ok && rule.shared(rest) && slices.Contains(keys, marks[1]+rest) {
					return Ends{source, slices.Index(keys, marks[1]+rest), rule.certainty}
				}
				if rest, ok := strings.CutSuffix(key, marks[0]); ok && rule.shared(rest) && slices.Contains(keys, rest+marks[1]) {
					return Ends{source, slices.Index(keys, rest+marks[1]), rule.certainty}
				}
			}
		}
	}
	return Ends{-1, -1, Unnamed}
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

var quantity = regexp.MustCompile(`time|date|cost|speed|weight|elev|zlev|^[xyz]$|(lon|lng|long|longitude|lat|latitude)$`)

func isNotQuantity(word string) bool { return !quantity.MatchString(word) }
