package loader

import "github.com/ppsp-pipe/ppsp/internal/core/build"

// The graphs of the PACE challenges, undirected and unweighted, with vertices
// numbered from 1:
//
//	c a comment
//	p tw VERTICES EDGES
//	U V
//
// The word after p names the year's problem. The older DIMACS colouring files
// differ only in an e before each edge.

func sniffPACE(in *input) bool {
	switch in.problem() {
	case "tw", "td", "tdp", "cep", "tww", "ds", "edge", "col":
		return true
	}
	return false
}

func readPACE(in *input, d *build.Draft) error {
	s := in.scanner()
	if !s.nextData("c") || string(s.word()) != "p" {
		s.failf("a PACE file starts with p tw VERTICES EDGES")
	}
	s.word()
	n := numbering{claim: s.claim(), first: 1}
	s.end()
	in.reserve(d, n.edges)
	for s.nextData("c") {
		if s.peek() == 'e' {
			s.word()
		}
		d.Add(n.vertex(s), n.vertex(s), 1)
		s.end()
	}
	if s.err != nil {
		return s.err
	}
	d.Directed = false
	in.expectCoordinates(".co")
	in.note(unweighted)
	return n.finish(in, d)
}
