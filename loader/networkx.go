package loader

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// What NetworkX's write_edgelist writes by default, with each edge's attributes
// as a Python dictionary:
//
//	U V {'weight': 7}

func sniffNetworkX(in *input) bool {
	s := in.headScanner()
	if !s.nextData("#") {
		return false
	}
	_, _, attributes := s.networkXEdge()
	return string(attributes) == "{}" || bytes.HasPrefix(attributes, []byte("{'"))
}

// networkXEdge cuts the line into two ids and the rest. The delimiter is what
// stands before the brace.
func (s *scanner) networkXEdge() (tail, head, attributes []byte) {
	line := trimBlanks(s.line[s.at:])
	before, _, braced := bytes.Cut(line, []byte("{"))
	if ids := bytes.TrimRight(before, " "); braced && len(ids) > 0 && strings.IndexByte(",;|\t", ids[len(ids)-1]) >= 0 {
		delimiter := ids[len(ids)-1:]
		tail, head, _ = bytes.Cut(ids[:len(ids)-1], delimiter)
		if tail, head = bytes.TrimSpace(tail), bytes.TrimSpace(head); len(tail) > 0 && len(head) > 0 && !bytes.Contains(head, delimiter) {
			return tail, head, line[len(before):]
		}
	}
	tail, head = s.word(), s.word()
	return tail, head, trimBlanks(s.line[s.at:])
}

func readNetworkX(in *input, d *build.Draft) error {
	name := cmp.Or(in.opts.weight, "weight")
	weightKey, lengthKey := []byte("'"+name+"':"), []byte("'"+in.opts.length+"':")
	s := in.scanner()
	weighted := 0
	var attributed bool
	for s.nextData("#") {
		tail, head, attributes := s.networkXEdge()
		w := 1.0
		if !bytes.HasPrefix(attributes, []byte("{")) || !bytes.HasSuffix(attributes, []byte("}")) {
			s.failf("a NetworkX line is two ids without spaces, then attributes in braces")
		}
		if max(len(tail), len(head)) > table.MaxID {
			s.failf("an id is longer than the limit of %d bytes", table.MaxID)
		}
		attributed = attributed || len(attributes) > 2
		if s.attribute(attributes, weightKey) {
			w = s.weight()
			weighted++
		}
		if in.opts.length != "" {
			if !s.attribute(attributes, lengthKey) {
				s.failf("the edge has no attribute %q", in.opts.length)
			}
			d.Lengths = append(d.Lengths, s.weight())
		}
		d.Add(d.Names.Slot(tail), d.Names.Slot(head), w)
	}
	switch rest := len(d.Tails) - weighted; {
	case s.err != nil:
	case rest == 0:
		d.Origin.Weight = name
		in.note("weights: attribute %q", name)
	case in.opts.ignoresWeights() || !attributed && in.opts.weight == "":
		in.note(unweighted)
	default:
		in.warn("%s without the attribute %q got the weight 1, as in NetworkX; --weight names another", plural(rest, "edge"), name)
	}
	return s.err
}

// attribute makes the value of a key the scanner's line, if there is one. NumPy
// wraps a number in the name of its type.
func (s *scanner) attribute(attributes, key []byte) bool {
	_, value, found := bytes.Cut(attributes, key)
	if end := bytes.IndexAny(value, ",})"); end >= 0 {
		value = value[:end]
	}
	s.line = bytes.Trim(value[bytes.IndexByte(value, '(')+1:], " '")
	s.skipBlanks(0)
	return found
}
