package numbered

import (
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// The graphs of the PACE challenges, undirected and unweighted, with vertices
// numbered from 1:
//
//	c a comment
//	p tw VERTICES EDGES
//	U V
//
// The word after p names the year's problem. The older DIMACS colouring files
// differ only in an e before each edge.

func sniffPACE(in *format.Input) bool {
	switch in.Problem() {
	case "tw", "td", "tdp", "cep", "tww", "ds", "edge", "col":
		return true
	}
	return false
}

func readPACE(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	if !s.NextData("c") || string(s.Word()) != "p" {
		s.Failf("a PACE file starts with p tw VERTICES EDGES")
	}
	s.Word()
	n := numbering{Claim: format.ReadClaim(s), first: 1}
	s.End()
	in.Reserve(d, n.Edges)
	for s.NextData("c") {
		if s.Peek() == 'e' {
			s.Word()
		}
		d.Add(n.vertex(s), n.vertex(s), 1)
		s.End()
	}
	if s.Err() != nil {
		return s.Err()
	}
	d.Directed = false
	in.ExpectCoordinates(".co")
	in.Note(format.Unweighted)
	return n.finish(in, d)
}
