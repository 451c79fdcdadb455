package solver

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

// summaryPage is how many vertices' summaries are allocated together, so that a
// small tree in a large graph stays cheap.
const summaryPage = 256

// Summary is what is known of a vertex's path in a Tree without listing it.
type Summary struct {
	Length float64 // the second quantity, summed over the edges
	Origin uint32  // the seed of the root at which the path ends
	known  bool
}

// Summaries works out the Summary of each vertex once, however many paths pass
// through it. It serves one goroutine at a time, but many may ask for summaries
// that have been asked for before.
type Summaries struct {
	tree    Tree
	graph   *layout.Graph
	pages   []*[summaryPage]Summary
	pending []Hop // the vertices on the way to a known summary, each with its edge
}

// NewSummaries returns the summaries of a tree on g that has parents.
func NewSummaries(tree Tree, g *layout.Graph) *Summaries {
	return &Summaries{tree: tree, graph: g, pages: make([]*[summaryPage]Summary, g.Vertices/summaryPage+1)}
}

// Of returns the summary of a vertex that has a path.
func (s *Summaries) Of(v uint32) Summary {
	for !s.slot(v).known {
		step, ok := s.tree.Parent(v)
		if !ok {
			*s.slot(v) = Summary{Origin: v, known: true}
			break
		}
		s.pending = append(s.pending, Hop{Vertex: v, Edge: step.Edge})
		v = step.Vertex
	}
	summary := *s.slot(v)
	for last := len(s.pending) - 1; last >= 0; last-- {
		step := s.pending[last]
		summary.Length += EdgeLength(s.graph, step.Edge)
		*s.slot(step.Vertex) = summary
		s.pending = s.pending[:last]
	}
	return summary
}

func (s *Summaries) slot(v uint32) *Summary {
	page := &s.pages[v/summaryPage]
	if *page == nil {
		*page = new([summaryPage]Summary)
	}
	return &(*page)[v%summaryPage]
}

// EdgeLength returns the second quantity of an edge, or 0 if the graph has none.
func EdgeLength(g *layout.Graph, edge uint32) float64 {
	if g.Lengths == nil {
		return 0
	}
	return g.Lengths.At(int(edge) - 1)
}
