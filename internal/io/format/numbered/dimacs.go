package numbered

import (
	"fmt"
	"os"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/format/coordinates"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The shortest-path format of the 9th DIMACS challenge:
//
//	c a comment
//	p sp VERTICES ARCS
//	a TAIL HEAD WEIGHT
//
// Vertices are numbered from 1. Files in the wild also number them from 0, or
// leave the p line out.

func sniffDIMACS(in *format.Input) bool {
	if in.Problem() == "sp" {
		return true
	}
	rows := in.HeadLines(1, "c")
	return len(rows) == 1 && len(rows[0]) == 4 && rows[0][0] == "a" && text.AllWhole(rows[0][1:3])
}

func readDIMACS(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	var n numbering
	var comments idComments
	for s.NextData("") {
		tail, head, weight, plain := s.Plain('a')
		plain = plain && min(tail, head, weight) >= 0
		if plain && n.Line == 0 {
			d.Add(d.Names.NumberSlot(tail), d.Names.NumberSlot(head), float64(weight))
			continue
		}
		if plain && n.inside(tail) && n.inside(head) {
			d.Add(uint32(tail-1), uint32(head-1), float64(weight))
			continue
		}
		switch kind := s.Word(); {
		case string(kind) == "a" && n.Line == 0:
			d.Add(d.Names.NumberSlot(s.Whole("vertex")), d.Names.NumberSlot(s.Whole("vertex")), s.Weight())
		case string(kind) == "a":
			d.Add(n.vertex(s), n.vertex(s), s.Weight())
		case kind[0] == 'c':
			comments.read(s)
			continue
		case string(kind) != "p":
			s.Failf("a DIMACS line starts with c, p or a, not %s", text.Quote(kind))
		case n.Line != 0 || len(d.Tails) > 0:
			s.Failf("the p line comes once, before the arcs")
		default:
			if problem := s.Word(); string(problem) != "sp" {
				s.Failf("a shortest-path file starts with p sp, and this is p %s", text.Quote(problem))
			}
			n = numbering{Claim: format.ReadClaim(s), first: 1}
			in.Reserve(d, n.Edges)
		}
		s.End()
	}
	if s.Err() != nil {
		return s.Err()
	}
	in.ExpectCoordinates(".co")
	if n.Line == 0 {
		in.Note("header: none, so a file that was cut off cannot be told from a whole one")
		return nil
	}
	if err := n.finish(in, d); err != nil {
		return err
	}
	return comments.apply(in, d)
}

func writeDIMACS(out *format.Output, g *layout.Graph) error {
	edges := g.EdgeList()
	twins := 0
	for _, e := range edges {
		if !g.Directed && e.Tail != e.Head {
			twins++
		}
	}
	if twins > 0 {
		out.Warn("DIMACS has only arcs, so each edge is written as two, and edge ids change")
	} else {
		out.WarnOfEdgeIDs(edges)
	}
	if g.Profile.Weights.Fractional {
		out.Warn("some weights are not whole numbers, which other DIMACS readers may refuse")
	}
	out.WarnOfLengths(g)
	out.Printf("p sp %d %d\n", g.Vertices, len(edges)+twins)
	writeIDComments(out, g, "c")
	for _, e := range edges {
		numberedEdge(out, "a ", g.Position[e.Tail], g.Position[e.Head], e.Weight)
		if !g.Directed && e.Tail != e.Head {
			numberedEdge(out, "a ", g.Position[e.Head], g.Position[e.Tail], e.Weight)
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return saveCoordinates(out, g)
}

// saveCoordinates writes the .co file that goes with a DIMACS graph.
func saveCoordinates(out *format.Output, g *layout.Graph) error {
	info, err := os.Stat(out.Path)
	if out.Path == "" || err == nil && !info.Mode().IsRegular() {
		out.WarnOfCoordinates(g)
		return nil
	}
	if g.Geometry.Dims == 0 {
		if old := format.Beside(out.Path, ".co"); old != "" {
			out.Warn("the graph has no coordinates, but %s lies beside it and will be read with it", old)
		}
		return nil
	}
	stem, _, packing := format.SplitName(out.Path)
	path := stem + ".co" + packing
	if _, coErr := os.Stat(path); coErr == nil && err != nil { // It is no older version's, so it may be the user's only copy.
		return fmt.Errorf("its coordinates would replace %s; move that file, or pick another name", path)
	}
	co := &format.Output{Context: out.Context, Options: out.Options, Name: path, Path: path}
	return co.Save(func(co *format.Output) error {
		coordinates.WriteDIMACS(co, g)
		return nil
	})
}
