// Package oracle checks the engine's answers with plain Dijkstra. It shares no
// code with the engine, and reads the graph only through its public methods.
package oracle

import (
	"container/heap"
	"errors"
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// ErrMismatch is wrapped by the errors of Check.
var ErrMismatch = errors.New("the answer differs from plain Dijkstra's")

// Oracle keeps its search from the last source, and resumes it as far as each
// question needs. It is for one goroutine at a time.
type Oracle struct {
	graph    *graph.Graph
	whole    bool
	source   graph.Vertex
	distance []float64
	touched  []uint32
	queue    queue
}

// New returns an oracle for one version of a graph.
func New(g *graph.Graph) *Oracle {
	o := &Oracle{graph: g, whole: g.Info().WholeWeights, distance: make([]float64, g.NumVertices())}
	for i := range o.distance {
		o.distance[i] = math.Inf(1)
	}
	return o
}

// Distance returns the distance between two vertices of the graph, or +Inf.
func (o *Oracle) Distance(source, target graph.Vertex) float64 {
	if source != o.source {
		for _, v := range o.touched {
			o.distance[v] = math.Inf(1)
		}
		o.source = source
		o.touched = o.touched[:0]
		o.queue = o.queue[:0]
		o.reach(source, 0)
	}
	for len(o.queue) > 0 && o.queue[0].distance < o.distance[index(target)] {
		next := heap.Pop(&o.queue).(item)
		if next.distance == o.distance[index(next.vertex)] {
			for arc := range o.graph.Arcs(next.vertex) {
				o.reach(arc.Head, next.distance+arc.Weight)
			}
		}
	}
	return o.distance[index(target)]
}

func (o *Oracle) reach(v graph.Vertex, distance float64) {
	if distance < o.distance[index(v)] {
		o.distance[index(v)] = distance
		o.touched = append(o.touched, index(v))
		heap.Push(&o.queue, item{v, distance})
	}
}

// Check compares a result with Dijkstra's, and its path, if it has one, with
// the graph. maxCost is the query's cap, or +Inf. A failed result passes.
func (o *Oracle) Check(r pipeline.Result, maxCost float64) error {
	if r.Status == pipeline.Failed {
		return nil
	}
	want := o.Distance(r.Source, r.Target)
	overCap := r.Status == pipeline.OverMaxCost && (want > maxCost || !o.whole && o.Agree(want, maxCost))
	if !overCap && !o.Agree(r.Distance, want) {
		return o.mismatch(r, "the distance is %v, not %v", want, r.Distance)
	}
	if r.Path == nil {
		return nil
	}
	if len(r.Edges) != len(r.Path)-1 || r.Path[0] != r.Source || r.Path[len(r.Edges)] != r.Target {
		return o.mismatch(r, "the path has other ends")
	}
	var sum float64
	for i, edge := range r.Edges {
		weight := math.NaN()
		for arc := range o.graph.Arcs(r.Path[i]) {
			if arc.Edge == edge && arc.Head == r.Path[i+1] {
				weight = arc.Weight
				break
			}
		}
		if math.IsNaN(weight) {
			return o.mismatch(r, "edge %d does not join the path's vertices", edge)
		}
		sum += weight
	}
	if !o.Agree(sum, want) {
		return o.mismatch(r, "the path weighs %v, not %v", sum, want)
	}
	return nil
}

// Agree reports whether two distances are equal: exactly if the weights are
// whole numbers, and otherwise to a relative 1e-9.
func (o *Oracle) Agree(a, b float64) bool {
	return a == b || !o.whole && math.Abs(a-b) <= 1e-9*min(a, b)
}

func (o *Oracle) mismatch(r pipeline.Result, format string, values ...any) error {
	return fmt.Errorf("%w: from %q to %q %s", ErrMismatch, o.graph.ID(r.Source), o.graph.ID(r.Target), fmt.Sprintf(format, values...))
}

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }

type item struct {
	vertex   graph.Vertex
	distance float64
}

type queue []item

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return (*q)[i].distance < (*q)[j].distance }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(x any)         { *q = append(*q, x.(item)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
