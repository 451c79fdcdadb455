package hierarchy

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

type (
	lane           = minplus.Lane
	vector[W lane] = minplus.Vector[W]
)

// direction is one of the two ways along a shortcut.
type direction int

const (
	up   direction = iota // from tail to head, as a path leaves its source
	down                  // from head to tail, as a path nears its target
)

func (d direction) opposite() direction { return up + down - d }

// leaving returns the direction of the shortcuts next to the root of a search.
func leaving(backward bool) direction {
	if backward {
		return down
	}
	return up
}

// directions returns 1 if both ways along every shortcut of g are the same, or 2.
// Twin arcs of a directed graph are two edges, whose lengths may differ.
func directions(g *layout.Graph) int {
	if g.Symmetric && (!g.Directed || g.Lengths == nil) {
		return 1
	}
	return 2
}

// metric is the weights of the shortcuts for one version of a graph.
type metric[W lane] struct {
	*shape
	graph   *layout.Graph
	numbers arithmetic
	slack   minplus.Slack
	sides   [2]*side[W] // by direction; the same twice if the graph is symmetric
	// These hold each *workspace[W] and *overlay[W] that is idle. Repairs hand them on.
	workspaces, overlays *sync.Pool
}

func newMetric[W lane](g *layout.Graph, s *shape, numbers arithmetic, rows []row[W]) *metric[W] {
	m := &metric[W]{shape: s, graph: g, numbers: numbers, slack: numbers.slack()}
	m.workspaces, m.overlays = new(sync.Pool), new(sync.Pool)
	for d := range rows {
		m.sides[d] = &side[W]{id: lastSideID.Add(1), first: s.First, all: rows[d], transit: newTransitLabels[W](s)}
	}
	m.sides[down] = m.sides[len(rows)-1]
	return m
}

// distinctSides returns the sides without the repeat of a symmetric graph.
func (m *metric[W]) distinctSides() []*side[W] {
	if m.sides[up] == m.sides[down] {
		return m.sides[:1]
	}
	return m.sides[:]
}

// side is the shortcuts in one direction.
type side[W lane] struct {
	id      uint64   // no side with other weights has it
	first   []uint32 // the shape's First
	all     row[W]   // by shortcut
	patch   patch[W] // rows that replace those in all
	transit transitLabels[W]
}

var lastSideID atomic.Uint64

// row is some shortcuts in one direction.
type row[W lane] struct {
	vector[W]
	// middles holds the highest vertex inside the path that each shortcut stands for,
	// or none if that is one arc of the graph.
	middles []uint32
}

func (r row[W]) slice(start, end int) row[W] {
	return row[W]{r.Slice(start, end), r.middles[start:end]}
}

// row returns the shortcuts at tail r.
func (s *side[W]) row(r uint32) row[W] {
	if patched := s.patch.row(r); patched != nil {
		return *patched
	}
	return s.all.slice(int(s.first[r]), int(s.first[r+1]))
}

// weights is row(r).Weights, for hot loops.
func (s *side[W]) weights(r uint32) []W {
	if patched := s.patch.row(r); patched != nil {
		return patched.Weights
	}
	return s.all.Weights[s.first[r]:s.first[r+1]]
}

// middles is row(r).middles, for hot loops.
func (s *side[W]) middles(r uint32) []uint32 {
	if patched := s.patch.row(r); patched != nil {
		return patched.middles
	}
	return s.all.middles[s.first[r]:s.first[r+1]]
}

// toLane converts the weight of an arc, which is +Inf if it is closed.
func toLane[W lane](weight float64) W {
	if weight > math.MaxFloat64 {
		return minplus.Infinity[W]()
	}
	return W(weight)
}

func (m *metric[W]) edgeLength(edge uint32) float64 { return solver.EdgeLength(m.graph, edge) }

// suits reports whether the lanes and the slack of m are right for other weights too.
func (m *metric[W]) suits(numbers arithmetic) bool {
	return (numbers.narrow() || !minplus.Narrow[W]()) && numbers.slack() == m.slack
}

// prefers reports whether a path beats the best so far. Without lengths there is no
// tie to break, and the first path of a weight stays.
func (m *metric[W]) prefers(weight, length, bestWeight, bestLength W) bool {
	if !m.numbers.lengths {
		return weight < bestWeight
	}
	return m.slack.Prefers(float64(weight), float64(length), float64(bestWeight), float64(bestLength))
}

// choice is the best of several paths, each known by a number.
type choice[W lane] struct {
	weight, length W
	number         uint32
}

func noChoice[W lane]() choice[W] { return choice[W]{weight: minplus.Infinity[W](), number: none} }

// offer takes one more path into a choice. The weight is the least of all, even
// where a tie goes to a path that is heavier by a rounding error.
func (m *metric[W]) offer(best *choice[W], weight, length W, number uint32) {
	if m.prefers(weight, length, best.weight, best.length) {
		best.length, best.number = length, number
	}
	best.weight = min(best.weight, weight)
}

// rowReader is Arcs.Row for hot loops, in which copying a Row would show.
type rowReader struct {
	arcs   *layout.Arcs
	stored layout.Row
}

func newRowReader(arcs *layout.Arcs) rowReader {
	return rowReader{arcs, layout.Row{Heads: arcs.Heads, Edges: arcs.Edges, Weights: arcs.Weights}}
}

// row returns the arcs of v, which last until the next call.
func (r *rowReader) row(v uint32) *layout.Row {
	if patched := r.arcs.Patch.Row(v); patched != nil {
		return patched
	}
	r.stored.Start, r.stored.End = int(r.arcs.Offsets[v]), int(r.arcs.Offsets[v+1])
	return &r.stored
}

// bestArc chooses among the arcs of the graph that a shortcut at tail stands beside.
// The number of the choice is an edge id.
func (m *metric[W]) bestArc(tail, head uint32, d direction) choice[W] {
	best := noChoice[W]()
	reader := newRowReader(m.graph.Arcs(d == down))
	arcs := reader.row(m.Vertex[tail])
	for i := arcs.Start; i < arcs.End; i++ {
		if arcs.Heads[i] == m.Vertex[head] {
			m.offer(&best, toLane[W](arcs.Weights.At(i)), W(m.edgeLength(arcs.Edges[i])), arcs.Edges[i])
		}
	}
	return best
}

func metricBytes(g *layout.Graph, numbers arithmetic, shortcuts, transitEntries int64) int64 {
	const middleBytes = 4
	oneWay := (numbers.entryBytes()+middleBytes)*shortcuts + numbers.entryBytes()*transitEntries
	return oneWay*int64(directions(g)) + 4*int64(g.Vertices)
}

func (m *metric[W]) bytes() int64 {
	return metricBytes(m.graph, m.numbers, int64(len(m.Heads)), m.transitEntries)
}
