package edges

import (
	"bytes"
	"cmp"
	"math"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// What NetworkX's write_edgelist writes by default, with each edge's attributes
// as a Python dictionary:
//
//	U V {'weight': 7}

func sniffNetworkX(in *format.Input) bool {
	s := in.HeadScanner()
	if !s.NextData("#") {
		return false
	}
	_, _, attributes := networkXEdge(s)
	return string(attributes) == "{}" || bytes.HasPrefix(attributes, []byte("{'"))
}

// networkXEdge cuts the line into two ids and the rest. The delimiter is what
// stands before the brace.
func networkXEdge(s *text.Scanner) (tail, head, attributes []byte) {
	line := text.TrimBlanks(s.Rest())
	before, _, braced := bytes.Cut(line, []byte("{"))
	if ids := bytes.TrimRight(before, " "); braced && len(ids) > 0 && strings.IndexByte(",;|\t", ids[len(ids)-1]) >= 0 {
		delimiter := ids[len(ids)-1:]
		tail, head, _ = bytes.Cut(ids[:len(ids)-1], delimiter)
		tail, head = bytes.TrimSpace(tail), bytes.TrimSpace(head)
		if len(tail) > 0 && len(head) > 0 && !bytes.Contains(head, delimiter) {
			return tail, head, line[len(before):]
		}
	}
	tail, head = s.Word(), s.Word()
	return tail, head, text.TrimBlanks(s.Rest())
}

func readNetworkX(in *format.Input, d *build.Draft) error {
	name := cmp.Or(in.Options.Weight, "weight")
	weightKey, lengthKey := []byte("'"+name+"':"), []byte("'"+in.Options.Length+"':")
	s := in.Scanner()
	weighted, skipped := 0, 0
	var attributed bool
	for s.NextData("#") {
		tail, head, attributes := networkXEdge(s)
		w := 1.0
		if !bytes.HasPrefix(attributes, []byte("{")) || !bytes.HasSuffix(attributes, []byte("}")) {
			s.Failf("a NetworkX line is two ids without spaces, then attributes in braces")
		}
		if max(len(tail), len(head)) > text.MaxID {
			s.Failf("an id is longer than the limit of %d bytes", text.MaxID)
		}
		attributed = attributed || len(attributes) > 2
		if attribute(s, attributes, weightKey) {
			switch {
			case !rows.IsMissing(s.Rest()):
				w = s.Weight()
			case in.Options.SkipUnweighted:
				w = math.Inf(1) // no edge
				skipped++
			default:
				s.Failf("the weight is missing; WithSkipUnweighted drops such edges")
			}
			weighted++
		}
		if in.Options.Length != "" {
			if !attribute(s, attributes, lengthKey) {
				s.Failf("the edge has no attribute %q", in.Options.Length)
			}
			length := s.Weight()
			s.Check(layout.CheckWeight(length, ""))
			d.Lengths = append(d.Lengths, length)
		}
		d.Add(d.Names.Slot(text.AsUTF8(tail)), d.Names.Slot(text.AsUTF8(head)), w)
	}
	in.MergeSpellings(d)
	if skipped > 0 {
		in.Warn("skipped %s without a weight", text.Plural(skipped, "edge"))
	}
	switch rest := len(d.Tails) - weighted; {
	case s.Err() != nil:
	case rest == 0:
		d.Origin.Weight = name
		in.Note("weights: attribute %q", name)
	case in.Options.IgnoresWeights() || !attributed && in.Options.Weight == "":
		in.Note(format.Unweighted)
	default:
		in.Warn("%s without the attribute %q got the weight 1, as in NetworkX; WithWeight names another", text.Plural(rest, "edge"), name)
	}
	return s.Err()
}

// attribute makes the value of a key the scanner's line, if there is one. NumPy
// wraps a number in the name of its type.
func attribute(s *text.Scanner, attributes, key []byte) bool {
	_, value, found := bytes.Cut(attributes, key)
	if end := bytes.IndexAny(value, ",})"); end >= 0 {
		value = value[:end]
	}
	s.SetRest(bytes.Trim(value[bytes.IndexByte(value, '(')+1:], " '"))
	return found
}
