package loader

import (
	"fmt"
	"os"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// The shortest-path format of the 9th DIMACS challenge:
//
//	c a comment
//	p sp VERTICES ARCS
//	a TAIL HEAD WEIGHT
//
// Vertices are numbered from 1. Files in the wild also number them from 0, or
// leave the p line out.

func sniffDIMACS(in *input) bool {
	if in.problem() == "sp" {
		return true
	}
	rows := in.headLines(1, "c")
	return len(rows) == 1 && len(rows[0]) == 4 && rows[0][0] == "a" && allWhole(rows[0][1:3])
}

// problem returns the word after the p of a DIMACS-like header, or "".
func (in *input) problem() string {
	if rows := in.headLines(1, "c"); len(rows) == 1 && len(rows[0]) >= 4 && rows[0][0] == "p" {
		return rows[0][1]
	}
	return ""
}

func readDIMACS(in *input, d *build.Draft) error {
	s := in.scanner()
	var n numbering
	var ids idComments
	for s.nextData("") {
		if tail, head, weight, ok := s.plain('a'); ok && n.inside(tail) && n.inside(head) && weight >= 0 {
			d.Add(uint32(tail-1), uint32(head-1), float64(weight))
			continue
		}
		switch kind := s.word(); {
		case string(kind) == "a" && n.line == 0:
			d.Add(d.Names.NumberSlot(s.whole("vertex")), d.Names.NumberSlot(s.whole("vertex")), s.weight())
		case string(kind) == "a":
			d.Add(n.vertex(s), n.vertex(s), s.weight())
		case kind[0] == 'c':
			ids.read(s)
			continue
		case string(kind) != "p":
			s.failf("a DIMACS line starts with c, p or a, not %s", table.Quote(kind))
		case n.line != 0 || len(d.Tails) > 0:
			s.failf("the p line comes once, before the arcs")
		default:
			if problem := s.word(); string(problem) != "sp" {
				s.failf("a shortest-path file starts with p sp, and this is p %s", table.Quote(problem))
			}
			n = numbering{claim: s.claim(), first: 1}
			in.reserve(d, n.edges)
		}
		s.end()
	}
	if s.err != nil {
		return s.err
	}
	in.expectCoordinates(".co")
	if n.line == 0 {
		in.note("header: none, so a file that was cut off cannot be told from a whole one")
		return nil
	}
	if err := n.finish(in, d); err != nil {
		return err
	}
	return ids.apply(in, d)
}

func writeDIMACS(out *output, g *layout.Graph) error {
	edges := g.EdgeList()
	twins := 0
	for _, e := range edges {
		if !g.Directed && e.Tail != e.Head {
			twins++
		}
	}
	if twins > 0 {
		out.warn("DIMACS has only arcs, so each edge is written as two, and edge ids change")
	} else {
		out.warnOfEdgeIDs(edges)
	}
	if g.Profile.Weights.Fractional {
		out.warn("some weights are not whole numbers, which other DIMACS readers may refuse")
	}
	out.warnOfLengths(g)
	out.printf("p sp %d %d\n", g.Vertices, len(edges)+twins)
	writeIDComments(out, g, "c")
	for _, e := range edges {
		out.numberedEdge("a ", g.Position[e.Tail], g.Position[e.Head], e.Weight)
		if !g.Directed && e.Tail != e.Head {
			out.numberedEdge("a ", g.Position[e.Head], g.Position[e.Tail], e.Weight)
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return saveCoordinates(out, g)
}

// saveCoordinates writes the .co file that goes with a DIMACS graph.
func saveCoordinates(out *output, g *layout.Graph) error {
	info, err := os.Stat(out.path)
	if out.path == "" || err == nil && !info.Mode().IsRegular() {
		out.warnOfCoordinates(g)
		return nil
	}
	if g.Geometry.Dims == 0 {
		if old := beside(out.path, ".co"); old != "" {
			out.warn("the graph has no coordinates, but %s lies beside it and will be read with it", old)
		}
		return nil
	}
	stem, _, packing := splitName(out.path)
	path := stem + ".co" + packing
	if _, coErr := os.Stat(path); coErr == nil && err != nil { // It is no older version's, so it may be the user's only copy.
		return fmt.Errorf("its coordinates would replace %s; move that file, or pick another name", path)
	}
	co := &output{ctx: out.ctx, opts: out.opts, name: path, path: path}
	return co.save(func(co *output) error {
		writeCo(co, g)
		return nil
	})
}
