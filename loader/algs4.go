package loader

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// The graphs of Sedgewick and Wayne's Algorithms, with vertices numbered from 0:
//
//	VERTICES
//	EDGES
//	TAIL HEAD [WEIGHT]
//
// Some copies lack the number of edges. Programming contests put both numbers
// on one line, and count from 1.

func guessAlgs4(in *input) bool {
	rows := in.headLines(20, "#")
	if len(rows) < 2 || !allWhole(rows[0]) {
		return false
	}
	return len(rows[0]) == 1 && (len(rows[1]) > 1 || len(rows) == 2 || len(rows[2]) > 1) ||
		len(rows[0]) == 2 && len(rows) > 2 && rows[0][0] != "0" && rows[0][0] != "1" &&
			!slices.ContainsFunc(rows[1:], func(row []string) bool { return len(row) != 3 })
}

func readAlgs4(in *input, d *build.Draft) error {
	s := in.scanner()
	s.nextData("#")
	n := numbering{claim: claim{line: s.lines.Number(), vertices: s.count("vertices", layout.MaxVertices), edges: -1}}
	if s.more() {
		n.edges, n.first = s.count("edges", layout.MaxArcs), 1
	}
	s.end()
	weighted := false
	for s.nextData("#") {
		if n.edges < 0 && len(d.Tails) == 0 && s.words() == 1 {
			n.edges = s.count("edges", layout.MaxArcs)
			continue
		}
		tail, head, w := n.vertex(s), n.vertex(s), 1.0
		if weighted = weighted || len(d.Tails) == 0 && s.more(); weighted {
			w = s.weight()
		}
		d.Add(tail, head, w)
		s.end()
	}
	if s.err != nil {
		return s.err
	}
	if n.edges < 0 {
		n.edges = int64(len(d.Tails))
	}
	if !weighted {
		in.note(unweighted)
	}
	return n.finish(in, d)
}
