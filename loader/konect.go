package loader

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// The out.* files of the KONECT collection, with vertices numbered from 1:
//
//	% sym|asym|bip KIND-OF-WEIGHTS
//	% EDGES LEFT-VERTICES RIGHT-VERTICES
//	U V [WEIGHT [TIME]]
//
// The second line is optional. The two sides of a bipartite graph are numbered
// apart, so their ids get the prefixes L and R.

func sniffKONECT(in *input) bool {
	rows := in.headLines(1, "")
	return len(rows) == 1 && len(rows[0]) == 3 && rows[0][0] == "%" && slices.Contains([]string{"sym", "asym", "bip"}, rows[0][1])
}

func readKONECT(in *input, d *build.Draft) error {
	s := in.scanner()
	if !s.nextData("") || !sniffKONECT(in) {
		s.failf("a KONECT file starts with %% sym, asym or bip, and the kind of its weights")
	}
	s.word()
	shape, weights := string(s.word()), string(s.word())
	if weights == "dynamic" {
		s.failf("a dynamic network lists additions and removals of edges, which is not a graph to search")
	}
	// In the other kinds, a third number counts the copies of an edge.
	weighted := strings.HasSuffix(weights, "signed") || strings.HasSuffix(weights, "weighted") && !strings.HasSuffix(weights, "unweighted")
	weighted = weighted && !in.opts.ignoresWeights()
	d.Directed = shape == "asym"

	var id []byte
	vertex := func(side byte) uint32 {
		v := s.whole("vertex")
		if shape != "bip" {
			return d.Names.NumberSlot(v)
		}
		id = strconv.AppendInt(append(id[:0], side), v, 10)
		return d.Names.Slot(id)
	}
	var header claim
	var copies int64
	for s.nextData("") {
		if s.peek() == '%' {
			if s.word(); s.lines.Number() == 2 && s.words() == 3 && allWhole(strings.Fields(string(s.line[s.at:]))) {
				header = claim{line: 2, edges: s.count("edges", layout.MaxArcs), vertices: s.count("vertices", layout.MaxVertices)}
			}
			continue
		}
		tail, head, w := vertex('L'), vertex('R'), 1.0
		if weighted {
			w = s.weight()
		} else {
			n, _ := s.digits()
			copies += max(n, 1)
		}
		d.Add(tail, head, w)
	}
	if s.err != nil {
		return s.err
	}
	if !weighted {
		in.note(unweighted)
	}
	if shape == "bip" {
		in.warn("the graph is bipartite: vertex 1 of the first column is called L1, and of the second R1")
	}
	if header.line == 0 {
		return nil
	}
	if header.edges == copies {
		header.edges = int64(len(d.Tails))
	}
	if err := header.check(len(d.Tails)); err != nil || shape == "bip" {
		return err
	}
	for v := int64(1); int64(d.Names.Count()) < header.vertices; v++ { // those without edges
		d.Names.NumberSlot(v)
	}
	return nil
}
