package numbered

import (
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The text formats of the Problem Based Benchmark Suite, which Ligra and GBBS
// read too. Vertices are numbered from 0, and any white space parts the values:
//
//	[Weighted]AdjacencyGraph VERTICES ARCS OFFSET... HEAD... [WEIGHT...]
//	[Weighted]EdgeArray TAIL HEAD [WEIGHT] TAIL HEAD [WEIGHT]...

var pbbsKinds = []string{"AdjacencyGraph", "WeightedAdjacencyGraph", "EdgeArray", "WeightedEdgeArray"}

func sniffPBBS(in *format.Input) bool {
	rows := in.HeadLines(1, "")
	return len(rows) == 1 && slices.Contains(pbbsKinds, rows[0][0])
}

func readPBBS(in *format.Input, d *build.Draft) error {
	s := in.Scanner()
	kind := string(s.Seek().Word())
	weighted := strings.HasPrefix(kind, "Weighted")
	switch {
	case !slices.Contains(pbbsKinds, kind):
		s.Failf("a PBBS file starts with one of %s", strings.Join(pbbsKinds, ", "))
	case strings.HasSuffix(kind, "Graph"):
		readAdjacency(in, s, d, weighted)
	default:
		for s.Err() == nil && (s.More() || s.NextData("")) {
			if len(d.Tails) == cap(d.Tails) { // One line may hold them all.
				s.Check(in.CheckRoom(int64(len(d.Tails)), 0))
			}
			tail, head := s.Whole("vertex"), s.Seek().Whole("vertex")
			w := 1.0
			if weighted {
				w = s.Seek().Weight()
			}
			d.Add(d.Names.NumberSlot(tail), d.Names.NumberSlot(head), w)
		}
	}
	if !weighted {
		in.Note(format.Unweighted)
	}
	return s.Err()
}

func readAdjacency(in *format.Input, s *text.Scanner, d *build.Draft, weighted bool) {
	vertices, arcs := s.Seek().Count("vertices", layout.MaxVertices), s.Seek().Count("edges", layout.MaxArcs)
	if vertices == 0 && arcs > 0 {
		s.Failf("the header declares %d edges and no vertices", arcs)
	}
	var offsets []uint32
	for last := int64(0); int64(len(offsets)) < vertices && s.Err() == nil; {
		offset := s.Seek().Whole("offset")
		if offset < last || offset > arcs || len(offsets) == 0 && offset != 0 {
			s.Failf("offset %d is out of turn: offsets start at 0 and rise to at most the %d edges", offset, arcs)
		}
		offsets, last = append(offsets, uint32(offset)), offset
	}
	s.Check(in.CheckRoom(arcs, vertices))
	in.Reserve(d, arcs)
	for tail, arc := 0, int64(0); arc < arcs && s.Err() == nil; arc++ {
		for tail+1 < len(offsets) && int64(offsets[tail+1]) <= arc {
			tail++
		}
		d.Add(uint32(tail), s.Seek().Vertex(0, vertices), 1)
	}
	for i := 0; weighted && i < len(d.Weights) && s.Err() == nil; i++ {
		d.Weights[i] = s.Seek().Weight()
	}
	if s.More() || s.NextData("") {
		s.Failf("the file has more values than its header promises")
	}
	d.Names.Declare(0, len(offsets))
	in.Declared = true
}
