package loader

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// The text formats of the Problem Based Benchmark Suite, which Ligra and GBBS
// read too. Vertices are numbered from 0, and any white space parts the values:
//
//	[Weighted]AdjacencyGraph VERTICES ARCS OFFSET... HEAD... [WEIGHT...]
//	[Weighted]EdgeArray TAIL HEAD [WEIGHT] TAIL HEAD [WEIGHT]...

var pbbsKinds = []string{"AdjacencyGraph", "WeightedAdjacencyGraph", "EdgeArray", "WeightedEdgeArray"}

func sniffPBBS(in *input) bool {
	rows := in.headLines(1, "")
	return len(rows) == 1 && slices.Contains(pbbsKinds, rows[0][0])
}

func readPBBS(in *input, d *build.Draft) error {
	s := in.scanner()
	kind := string(s.seek().word())
	weighted := strings.HasPrefix(kind, "Weighted")
	switch {
	case !slices.Contains(pbbsKinds, kind):
		s.failf("a PBBS file starts with one of %s", strings.Join(pbbsKinds, ", "))
	case strings.HasSuffix(kind, "Graph"):
		readAdjacency(in, s, d, weighted)
	default:
		for s.err == nil && (s.more() || s.nextData("")) {
			tail, head, w := s.whole("vertex"), s.seek().whole("vertex"), 1.0
			if weighted {
				w = s.seek().weight()
			}
			d.Add(d.Names.NumberSlot(tail), d.Names.NumberSlot(head), w)
		}
	}
	if !weighted {
		in.note(unweighted)
	}
	return s.err
}

// seek moves to the next word, on whichever line it is.
func (s *scanner) seek() *scanner {
	if !s.more() && !s.nextData("") {
		s.failf("the file ends too soon; is it cut off?")
	}
	return s
}

func readAdjacency(in *input, s *scanner, d *build.Draft, weighted bool) {
	vertices, arcs := s.seek().count("vertices", layout.MaxVertices), s.seek().count("edges", layout.MaxArcs)
	if vertices == 0 && arcs > 0 {
		s.failf("the header declares %d edges and no vertices", arcs)
	}
	var offsets []uint32
	for last := int64(0); int64(len(offsets)) < vertices && s.err == nil; {
		offset := s.seek().whole("offset")
		if offset < last || offset > arcs || len(offsets) == 0 && offset != 0 {
			s.failf("offset %d is out of turn: offsets start at 0 and rise to at most the %d edges", offset, arcs)
		}
		offsets, last = append(offsets, uint32(offset)), offset
	}
	in.reserve(d, arcs)
	for tail, arc := 0, int64(0); arc < arcs && s.err == nil; arc++ {
		for tail+1 < len(offsets) && int64(offsets[tail+1]) <= arc {
			tail++
		}
		d.Add(uint32(tail), s.seek().vertex(0, vertices), 1)
	}
	for i := 0; weighted && i < len(d.Weights) && s.err == nil; i++ {
		d.Weights[i] = s.seek().weight()
	}
	if s.more() || s.nextData("") {
		s.failf("the file has more values than its header promises")
	}
	d.Names.Declare(0, len(offsets))
	in.declared = true
}
