package numbered

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The graphs of Sedgewick and Wayne's Algorithms, with vertices numbered from 0:
//
//	VERTICES
//	EDGES
//	TAIL HEAD [WEIGHT]
//
// Some copies lack the number of edges. Programming contests put both numbers
// on one line, and count from 1.

func guessAlgs4(in *format.Input) bool {
	rows := in.HeadLines(20, "#")
	if len(rows) < 2 || !text.AllWhole(rows[0]) {
		return false
	}
	return len(rows[0]) == 1 && (len(rows[1]) > 1 || len(rows) == 2 || len(rows[2]) > 1) ||
		len(rows[0]) == 2 && len(rows) > 2 && rows[0][0] != "0" && rows[0][0] != "1" &&
			!slices.ContainsFunc(rows[1:], func(row []string) bool { return len(row) != 3 })
}

func readAlgs4(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	s.NextData("#")
	n := numbering{Claim: format.Claim{Line: s.Line(), Vertices: s.Count("vertices", layout.MaxVertices), Edges: -1}}
	if s.More() {
		n.Edges, n.first = s.Count("edges", layout.MaxArcs), 1
	}
	s.End()
	weighted := false
	for s.NextData("#") {
		if n.Edges < 0 && len(d.Tails) == 0 && s.Words() == 1 {
			n.Edges = s.Count("edges", layout.MaxArcs)
			continue
		}
		tail, head := n.vertex(s), n.vertex(s)
		w := 1.0
		weighted = weighted || len(d.Tails) == 0 && s.More()
		if weighted {
			w = s.Weight()
		}
		d.Add(tail, head, w)
		s.End()
	}
	if s.Err() != nil {
		return s.Err()
	}
	if n.Edges < 0 {
		n.Edges = int64(len(d.Tails))
	}
	if !weighted {
		in.Note(format.Unweighted)
	}
	return n.finish(in, d)
}
