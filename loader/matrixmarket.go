package loader

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// NIST's Matrix Market format. Each entry is an edge from its row to its column,
// both numbered from 1, and a symmetric matrix lists one triangle:
//
//	%%MatrixMarket matrix coordinate real|integer|pattern general|symmetric
//	% a comment
//	ROWS COLUMNS ENTRIES
//	ROW COLUMN [VALUE]

func sniffMatrixMarket(in *input) bool {
	rows := in.headLines(1, "")
	return len(rows) == 1 && strings.EqualFold(strings.TrimLeft(rows[0][0], "%"), "MatrixMarket")
}

func readMatrixMarket(in *input, d *build.Draft) error {
	s := in.scanner()
	field, symmetry := readBanner(s, in.opts.ignoresWeights())
	d.Directed = symmetry == "general"
	var header claim
	var ids idComments
	for s.nextData("") {
		switch {
		case s.peek() == '%':
			s.word()
			ids.read(s)
			continue
		case header.line == 0:
			rows := s.count("rows", layout.MaxVertices)
			if header = s.claim(); rows != header.vertices {
				s.failf("the matrix has %d rows and %d columns; that of a graph is square", rows, header.vertices)
			}
			in.reserve(d, header.edges)
		case field == "pattern":
			d.Add(s.vertex(1, header.vertices), s.vertex(1, header.vertices), 1)
		case in.opts.ignoresWeights():
			d.Add(s.vertex(1, header.vertices), s.vertex(1, header.vertices), 1)
			continue
		default:
			d.Add(s.vertex(1, header.vertices), s.vertex(1, header.vertices), s.weight())
		}
		s.end()
	}
	if header.line == 0 {
		s.failf("the file ends before the size of its matrix")
	}
	if s.err != nil {
		return s.err
	}
	if err := header.check(len(d.Tails)); err != nil {
		return err
	}
	d.Names.Declare(1, int(header.vertices))
	in.declared = true
	in.note("matrix: %s %s, each entry an edge from its row to its column", field, symmetry)
	return ids.apply(in, d)
}

func readBanner(s *scanner, anyValues bool) (field, symmetry string) {
	s.nextData("")
	words := strings.Fields(strings.ToLower(string(s.line[:min(len(s.line), 200)])))
	if len(words) != 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" || words[1] != "matrix" {
		s.failf("a Matrix Market file starts with a line such as %%%%MatrixMarket matrix coordinate real general")
		return "", ""
	}
	switch field, symmetry = words[3], words[4]; {
	case words[2] != "coordinate":
		s.failf("a matrix in %s form does not show which edges are absent; save it in coordinate form", table.Quote(words[2]))
	case anyValues:
	case !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field):
		s.failf("%s values cannot be weights; --weight none gives each edge the weight 1", table.Quote(field))
	case symmetry != "general" && symmetry != "symmetric":
		s.failf("a %s matrix has no weights for shortest paths; --weight none gives each edge the weight 1", table.Quote(symmetry))
	}
	return field, symmetry
}

func writeMatrixMarket(out *output, g *layout.Graph) error {
	edges := g.EdgeList()
	out.warnOfEdgeIDs(edges)
	out.warnOfCoordinates(g)
	out.warnOfLengths(g)
	if hasParallelArcs(g) {
		out.warn("parallel edges are written as repeated entries, which other programs may add together")
	}
	field, symmetry := "integer", "general"
	if w := g.Profile.Weights; w.Fractional || w.Max >= 1<<53 {
		field = "real"
	}
	if !g.Directed {
		symmetry = "symmetric"
	}
	out.printf("%%%%MatrixMarket matrix coordinate %s %s\n", field, symmetry)
	writeIDComments(out, g, "%")
	out.printf("%d %d %d\n", g.Vertices, g.Vertices, len(edges))
	for _, e := range edges {
		row, column := g.Position[e.Tail], g.Position[e.Head]
		if !g.Directed { // the lower triangle
			row, column = max(row, column), min(row, column)
		}
		out.numberedEdge("", row, column, e.Weight)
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
