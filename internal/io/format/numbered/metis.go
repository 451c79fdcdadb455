package numbered

import (
	"hash/maphash"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The graph files of METIS. They are undirected, and list each edge at both ends:
//
//	% a comment
//	VERTICES EDGES [FORMAT [CONSTRAINTS]]
//	[SIZE] [VERTEX-WEIGHT...] NEIGHBOUR [WEIGHT] NEIGHBOUR [WEIGHT]...
//
// Line i after the header is vertex i, from 1, so an empty line counts. The
// three digits of FORMAT say which of size, vertex weights and edge weights are
// there.

// guessMETIS goes by rows of whole numbers in many lengths.
func guessMETIS(in *format.Input) bool {
	rows := in.HeadLines(50, "%")
	if len(rows) == 0 || len(rows[0]) < 2 || len(rows[0]) > 4 || slices.ContainsFunc(rows, func(row []string) bool { return !text.AllWhole(row) }) {
		return false
	}
	lengths := map[int]bool{}
	for _, row := range rows[1:] {
		lengths[len(row)] = true
	}
	return len(lengths) >= 4
}

// metisLine is what is kept of a vertex's line, to check that it agrees with the
// lines of its neighbours.
type metisLine struct {
	number int
	sum    uint64 // of a hash of each edge to an earlier vertex
}

type metisEnd struct {
	vertex uint32
	weight float64
}

func readMETIS(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	s.NextData("%")
	header := format.ReadClaim(s)
	skip, weighted := readMETISFormat(s)
	in.Reserve(d, header.Edges)
	d.Directed = in.Options.IsDirected(false)
	seed := maphash.MakeSeed()
	var lines []metisLine
	for s.NextLine() {
		u := uint32(len(lines))
		if int64(u) == header.Vertices && s.More() && s.Peek() != '%' {
			s.Failf("the header declares %d vertices, and this line would be one more", header.Vertices)
		}
		if int64(u) == header.Vertices || s.More() && s.Peek() == '%' {
			continue
		}
		if len(lines) == cap(lines) { // The lines are about to be copied, and each is a vertex.
			s.Check(in.CheckRoom(0, int64(len(lines))))
		}
		line := metisLine{number: s.Line()}
		for i := int64(0); i < skip && s.Err() == nil; i++ {
			s.Number("vertex weight")
		}
		s.Check(in.CheckLine(s))
		for s.More() && s.Err() == nil {
			v, w := s.Vertex(1, header.Vertices), 1.0
			if weighted {
				w = s.Weight()
			}
			if v >= u || d.Directed {
				d.Add(u, v, w)
			} else {
				line.sum += maphash.Comparable(seed, metisEnd{v, w})
			}
		}
		lines = append(lines, line)
	}
	if s.Err() != nil {
		return s.Err()
	}
	if d.Directed && int64(len(d.Tails)) == 2*header.Edges {
		header.Edges *= 2
	}
	if !d.Directed {
		if err := checkBothEnds(d, lines, seed); err != nil {
			return err
		}
	}
	if err := header.Check(len(d.Tails)); err != nil {
		return err
	}
	d.Names.Declare(1, int(header.Vertices))
	in.Declared = true
	in.ExpectCoordinates(".xyz")
	if !weighted {
		in.Note(format.Unweighted)
	}
	return nil
}

// readMETISFormat reads the rest of the header, and returns how many numbers
// come before a vertex's neighbours.
func readMETISFormat(s *text.Scanner) (skip int64, weighted bool) {
	code, constraints := int64(0), int64(1)
	if s.More() {
		code = s.Whole("format code")
	}
	if s.More() {
		constraints = max(1, s.Count("vertex weights", text.MaxLine))
	}
	s.End()
	if code > 111 || code/10%10 > 1 || code%10 > 1 {
		s.Failf("a METIS format code has up to three digits, each 0 or 1, unlike %d", code)
	}
	return code/100 + code/10%10*constraints, code%10 == 1
}

// checkBothEnds compares the edges, as read at their earlier ends, with what the
// lines of their later ends say. Empty lines at the end of the file may be missing.
func checkBothEnds(d *build.Draft, lines []metisLine, seed maphash.Seed) error {
	for i, v := range d.Heads {
		if int(v) >= len(lines) {
			return text.Errorf(lines[d.Tails[i]].number, "the file ends before the line of neighbour %d; is it cut off?", v+1)
		}
		if u := d.Tails[i]; u != v {
			lines[v].sum -= maphash.Comparable(seed, metisEnd{u, d.Weights[i]})
		}
	}
	for v, line := range lines {
		if line.sum != 0 {
			return text.Errorf(line.number, "vertex %d and the vertices before it disagree on their edges; "+
				"METIS lists each edge at both ends, and WithDirected(true) reads each mention as an arc", v+1)
		}
	}
	return nil
}
