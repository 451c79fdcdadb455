package numbered

import (
	"errors"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// NIST's Matrix Market format. Each entry is an edge from its row to its column,
// both numbered from 1, and a symmetric matrix lists one triangle:
//
//	%%MatrixMarket matrix coordinate real|integer|pattern general|symmetric
//	% a comment
//	ROWS COLUMNS ENTRIES
//	ROW COLUMN [VALUE]

func sniffMatrixMarket(in *format.Input) bool {
	rows := in.HeadLines(1, "")
	return len(rows) == 1 && strings.EqualFold(strings.TrimLeft(rows[0][0], "%"), "MatrixMarket")
}

func readMatrixMarket(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	field, symmetry := readBanner(s, in.Options.IgnoresWeights())
	d.Directed = symmetry == "general"
	var header format.Claim
	var comments idComments
	for s.NextData("") {
		switch {
		case s.Peek() == '%':
			s.Word()
			comments.read(s)
			continue
		case header.Line == 0:
			rows := s.Count("rows", layout.MaxVertices)
			header = format.ReadClaim(s)
			if rows != header.Vertices {
				s.Failf("the matrix has %d rows and %d columns; that of a graph is square", rows, header.Vertices)
			}
			in.Reserve(d, header.Edges)
		case field == "pattern":
			d.Add(s.Vertex(1, header.Vertices), s.Vertex(1, header.Vertices), 1)
		case in.Options.IgnoresWeights():
			d.Add(s.Vertex(1, header.Vertices), s.Vertex(1, header.Vertices), 1)
			continue
		default:
			d.Add(s.Vertex(1, header.Vertices), s.Vertex(1, header.Vertices), s.Weight())
		}
		s.End()
	}
	if header.Line == 0 {
		s.Failf("the file ends before the size of its matrix")
	}
	if errors.Is(s.Err(), layout.ErrBadWeight) {
		return text.Errorf(s.Line(), `%w; WithWeight("none") gives each entry the weight 1`, errors.Unwrap(s.Err()))
	}
	if s.Err() != nil {
		return s.Err()
	}
	if err := header.Check(len(d.Tails)); err != nil {
		return err
	}
	d.Names.Declare(1, int(header.Vertices))
	in.Declared = true
	in.Note("matrix: %s %s, each entry an edge from its row to its column", field, symmetry)
	return comments.apply(in, d)
}

func readBanner(s *text.Scanner, anyValues bool) (field, symmetry string) {
	s.NextData("")
	words := strings.Fields(strings.ToLower(string(s.Rest()[:min(len(s.Rest()), 200)])))
	if len(words) != 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" || words[1] != "matrix" {
		s.Failf("a Matrix Market file starts with a line such as %%%%MatrixMarket matrix coordinate real general")
		return "", ""
	}
	field, symmetry = words[3], words[4]
	switch {
	case words[2] != "coordinate":
		s.Failf("a matrix in %s form does not show which edges are absent; save it in coordinate form", text.Quote(words[2]))
	case anyValues:
	case !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field):
		s.Failf(`%s values cannot be weights; WithWeight("none") gives each edge the weight 1`, text.Quote(field))
	case symmetry != "general" && symmetry != "symmetric":
		s.Failf(`a %s matrix has no weights for shortest paths; WithWeight("none") gives each edge the weight 1`, text.Quote(symmetry))
	}
	return field, symmetry
}

func writeMatrixMarket(out *format.Output, g *layout.Graph) error {
	edges := g.EdgeList()
	out.WarnOfEdgeIDs(edges)
	out.WarnOfCoordinates(g)
	out.WarnOfLengths(g)
	if hasParallelArcs(g) {
		out.Warn("parallel edges are written as repeated entries, which other programs may add together")
	}
	field, symmetry := "integer", "general"
	if w := g.Profile.Weights; w.Fractional || w.Max >= 1<<53 {
		field = "real"
	}
	if !g.Directed {
		symmetry = "symmetric"
	}
	out.Printf("%%%%MatrixMarket matrix coordinate %s %s\n", field, symmetry)
	writeIDComments(out, g, "%")
	out.Printf("%d %d %d\n", g.Vertices, g.Vertices, len(edges))
	for _, e := range edges {
		row, column := g.Position[e.Tail], g.Position[e.Head]
		if !g.Directed { // the lower triangle
			row, column = max(row, column), min(row, column)
		}
		numberedEdge(out, "", row, column, e.Weight)
	}
	return nil
}

func hasParallelArcs(g *layout.Graph) bool {
	lastTail := make([]uint32, g.Vertices) // plus 1
	for v := range uint32(g.Vertices) {
		row := g.Out.Row(v)
		for _, head := range row.Heads[row.Start:row.End] {
			if lastTail[head] == v+1 {
				return true
			}
			lastTail[head] = v + 1
		}
	}
	return false
}
