package pipeline

import (
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// Pair is a question: how far is it from Source to Target?
type Pair struct{ Source, Target graph.Vertex }

// Status says what kind of answer a Result is.
type Status uint8

// The statuses.
const (
	Failed      Status = iota // see Result.Err
	OK                        // Distance is the length of a shortest path
	Unreachable               // there is no path
	OverMaxCost               // there is none within WithMaxCost, and there may be none at all
)

// String returns "error", "ok", "unreachable" or "over_max_cost".
func (s Status) String() string {
	if s > OverMaxCost {
		s = Failed
	}
	return [...]string{"error", "ok", "unreachable", "over_max_cost"}[s]
}

// MarshalText returns what String does.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (s *Status) UnmarshalText(text []byte) error {
	for status := range OverMaxCost + 1 {
		if string(text) == status.String() {
			*s = status
			return nil
		}
	}
	return fmt.Errorf("unknown status %q", text)
}

// Result is the answer to a Pair.
type Result struct {
	Source, Target graph.Vertex
	// Distance is exact if the weights are whole numbers, and otherwise good to
	// a relative 1e-9. It is +Inf without a path, and NaN if Failed.
	Distance float64
	Status   Status
	// Err is why this pair Failed: it wraps graph.ErrUnknownVertex or ErrOverflow.
	Err error

	// With WithPaths, Path is the vertices from Source to Target, with none
	// twice, and Edges is the ids of the edges between them. Which of several
	// shortest paths it is may change from call to call.
	Path  []graph.Vertex
	Edges []int
	// Length is the graph's second quantity, summed over Edges: the metres of
	// the fastest route, say. It is 0 if the graph has none.
	Length float64
}

// PairError is the error for one pair of a batch. The other pairs are answered.
type PairError struct {
	Index int // the pair's place in the input, from 0
	Err   error
}

func (e *PairError) Error() string { return fmt.Sprintf("pair %d: %v", e.Index+1, e.Err) }

// Unwrap returns the cause.
func (e *PairError) Unwrap() error { return e.Err }

var errForeign = fmt.Errorf("%w: it is not from the engine's graph", graph.ErrUnknownVertex)

// answerer makes results on one version of a graph.
type answerer struct {
	layout  *layout.Graph
	paths   bool
	capped  bool
	maxCost float64
}

func (a *answerer) vertex(v uint32) graph.Vertex { return graph.Vertex(a.layout.Ref(v)) }

func (a *answerer) has(v graph.Vertex) bool {
	_, ok := a.layout.Resolve(layout.Ref(v))
	return ok
}

func (a *answerer) connected(u, v graph.Vertex) bool {
	return a.layout.Component(index(u)) == a.layout.Component(index(v))
}

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }

// trivial answers a pair that needs no search, and reports whether it is one.
func (a *answerer) trivial(p Pair) (Result, bool) {
	switch {
	case !a.has(p.Source) || !a.has(p.Target):
		return failed(p, errForeign), true
	case p.Source == p.Target:
		return a.result(p, 0, &path{start: index(p.Source)}), true
	case !a.connected(p.Source, p.Target):
		return unreachable(p), true
	}
	return Result{}, false
}

func unreachable(p Pair) Result {
	return Result{Source: p.Source, Target: p.Target, Distance: math.Inf(1), Status: Unreachable}
}

func failed(p Pair, err error) Result {
	return Result{Source: p.Source, Target: p.Target, Distance: math.NaN(), Err: err}
}

// overCap reports whether a distance is beyond WithMaxCost. Real sums get the
// benefit of their rounding.
func (a *answerer) overCap(distance float64) bool {
	if a.layout.Profile.Weights.Fractional {
		return a.capped && distance > a.maxCost*(1+1e-12)
	}
	return a.capped && distance > a.maxCost
}

func (a *answerer) overflows(distance float64) bool {
	return distance >= layout.MaxExact && !math.IsInf(distance, 1) && !a.layout.Profile.Weights.Fractional
}

// result makes the answer to a pair from what a search found. The path may run
// either way.
func (a *answerer) result(p Pair, distance float64, way *path) Result {
	r := Result{Source: p.Source, Target: p.Target, Distance: distance, Status: OK}
	switch {
	case a.overCap(distance):
		r.Distance, r.Status = math.Inf(1), OverMaxCost
	case math.IsInf(distance, 1):
		r.Status = Unreachable
	case a.overflows(distance):
		return failed(p, ErrOverflow)
	case a.paths:
		a.addPath(&r, way)
	}
	return r
}

func (a *answerer) addPath(r *Result, way *path) {
	r.Path, r.Edges = make([]graph.Vertex, len(way.hops)+1), make([]int, len(way.hops))
	r.Path[0] = a.vertex(way.start)
	for i, hop := range way.hops {
		r.Path[i+1], r.Edges[i] = a.vertex(hop.Vertex), int(hop.Edge)
		if lengths := a.layout.Lengths; lengths != nil {
			r.Length += lengths.At(int(hop.Edge) - 1)
		}
	}
	if r.Path[0] != r.Source {
		slices.Reverse(r.Path)
		slices.Reverse(r.Edges)
	}
}

// path is a walk from start.
type path struct {
	start uint32
	hops  []protocol.Hop
}

// join returns an answer's path, or nil if none was asked for or found.
func (a *answerer) join(answer *protocol.Answer) *path {
	if !a.paths || answer.Meeting == protocol.None {
		return nil
	}
	meeting, back, on := answer.Meeting, answer.Hops[0], answer.Hops[1]
	if a.layout.Profile.MinWeight <= answer.Distance*1e-12 {
		meeting, back, on = dropLoop(meeting, back, on)
	}
	way := &path{start: meeting, hops: make([]protocol.Hop, len(back), len(back)+len(on))}
	for i, hop := range back {
		way.hops[len(back)-1-i] = protocol.Hop{Vertex: way.start, Edge: hop.Edge}
		way.start = hop.Vertex
	}
	way.hops = append(way.hops, on...)
	return way
}

// dropLoop moves a meeting to the last vertex that its two walks share. They
// can share one only around a cycle that weighs nothing, or too little to count.
func dropLoop(meeting uint32, back, on []protocol.Hop) (uint32, []protocol.Hop, []protocol.Hop) {
	place := make(map[uint32]int, len(on))
	for i, hop := range on {
		place[hop.Vertex] = i
	}
	for i, hop := range slices.Backward(back) {
		if j, shared := place[hop.Vertex]; shared {
			return hop.Vertex, back[i+1:], on[j+1:]
		}
	}
	return meeting, back, on
}
