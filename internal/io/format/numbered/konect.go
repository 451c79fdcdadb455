package numbered

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The out.* files of the KONECT collection, with vertices numbered from 1:
//
//	% sym|asym|bip KIND-OF-WEIGHTS
//	% EDGES LEFT-VERTICES RIGHT-VERTICES
//	U V [WEIGHT [TIME]]
//
// The second line is optional. The two sides of a bipartite graph are numbered
// apart, so their ids get the prefixes L and R.

func sniffKONECT(in *format.Input) bool {
	rows := in.HeadLines(1, "")
	return len(rows) == 1 && len(rows[0]) == 3 && rows[0][0] == "%" && slices.Contains([]string{"sym", "asym", "bip"}, rows[0][1])
}

func readKONECT(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	if !s.NextData("") || !sniffKONECT(in) {
		s.Failf("a KONECT file starts with %% sym, asym or bip, and the kind of its weights")
	}
	s.Word()
	shape, weights := string(s.Word()), string(s.Word())
	if weights == "dynamic" {
		s.Failf("a dynamic network lists additions and removals of edges, which is not a graph to search")
	}
	// In the other kinds, a third number counts the copies of an edge.
	weighted := strings.HasSuffix(weights, "signed") || strings.HasSuffix(weights, "weighted") && !strings.HasSuffix(weights, "unweighted")
	weighted = weighted && !in.Options.IgnoresWeights()
	d.Directed = shape == "asym"

	var id []byte
	vertex := func(side byte) uint32 {
		v := s.Whole("vertex")
		if shape != "bip" {
			return d.Names.NumberSlot(v)
		}
		id = strconv.AppendInt(append(id[:0], side), v, 10)
		return d.Names.Slot(id)
	}
	var header format.Claim
	var copies int64
	for s.NextData("") {
		if s.Peek() == '%' {
			s.Word()
			if s.Line() == 2 && s.Words() == 3 && text.AllWhole(strings.Fields(string(s.Rest()))) {
				header = format.Claim{Line: 2, Edges: s.Count("edges", layout.MaxArcs), Vertices: s.Count("vertices", layout.MaxVertices)}
			}
			continue
		}
		tail, head := vertex('L'), vertex('R')
		w := 1.0
		if weighted {
			w = s.Weight()
		} else {
			n, _ := s.Digits()
			copies += max(n, 1)
		}
		d.Add(tail, head, w)
	}
	if s.Err() != nil {
		return s.Err()
	}
	if !weighted {
		in.Note(format.Unweighted)
	}
	if shape == "bip" {
		in.Warn("the graph is bipartite: vertex 1 of the first column is called L1, and of the second R1")
	}
	if header.Line == 0 {
		return nil
	}
	if header.Edges == copies {
		header.Edges = int64(len(d.Tails))
	}
	if err := header.Check(len(d.Tails)); err != nil || shape == "bip" {
		return err
	}
	if err := in.CheckRoom(0, header.Vertices-int64(d.Names.Count())); err != nil {
		return err
	}
	for v := int64(1); int64(d.Names.Count()) < header.Vertices; v++ { // those without edges
		d.Names.NumberSlot(v)
	}
	return nil
}
