// Package oracle checks the engine's answers with plain Dijkstra. It shares no code
// with the engine or with the model of turns: it reads only a graph's arcs and rules.
package oracle

import (
	"container/heap"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// ErrMismatch is wrapped by the errors of Check.
var ErrMismatch = errors.New("the answer differs from plain Dijkstra's")

// tolerance is the relative error that a sum of real weights may have.
const tolerance = 1e-9

// Oracle keeps its search from the last source, and resumes it as far as each
// question needs. It is for one goroutine at a time.
type Oracle struct {
	graph *graph.Graph
	// whole means that every distance is a whole number, as far as the oracle has been asked.
	whole    bool
	source   graph.Vertex
	distance []float64
	touched  []uint32
	queue    queue
	roads    *roadSearch // nil until a question needs it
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
	defer runtime.KeepAlive(o.graph)
	if o.needsRoads(source, target) {
		return o.roadSearch().distance(layout.Ref(source), layout.Ref(target))
	}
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
		if next.distance == o.distance[next.number] {
			for arc := range o.graph.Arcs(graph.Vertex(layout.Of(o.graph).Ref(next.number))) {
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
		heap.Push(&o.queue, item{index(v), distance})
	}
}

func (o *Oracle) needsRoads(source, target graph.Vertex) bool {
	return layout.Of(o.graph).MindsTurns() || layout.Ref(source).Edge() != 0 || layout.Ref(target).Edge() != 0
}

func (o *Oracle) roadSearch() *roadSearch {
	if o.roads == nil {
		o.roads = newRoadSearch(layout.Of(o.graph))
		o.whole = false // A share of an edge, or the cost of a turn, may be any number.
	}
	return o.roads
}

// Check compares a result with Dijkstra's, and its path, if it has one, with
// the graph. maxCost is the query's cap, or +Inf. A failed result passes.
func (o *Oracle) Check(r pipeline.Result, maxCost float64) error {
	defer runtime.KeepAlive(o.graph)
	if r.Status == pipeline.Failed {
		return nil
	}
	want := o.Distance(r.Source, r.Target)
	overCap := r.Status == pipeline.OverMaxCost && (want > maxCost || !o.whole && o.Agree(want, maxCost))
	if !overCap && !o.Agree(r.Distance, want) {
		return o.mismatch(r, "the distance is %v, not %v", want, r.Distance)
	}
	_, err := o.checkPath(r, unmoved)
	return err
}

// Weigh returns the cost of a result's path, or +Inf if that is no legal route.
func (o *Oracle) Weigh(r *pipeline.Result) float64 {
	defer runtime.KeepAlive(o.graph)
	_, cost := o.roadSearch().replay(unmoved, r)
	return cost
}

// checkPath holds a result's path, if it has one, against its distance. The route has
// come to the source with some history; checkPath returns that at the target.
func (o *Oracle) checkPath(r pipeline.Result, h history) (history, error) {
	if r.Path == nil {
		return h, nil
	}
	if len(r.Edges) != len(r.Path)-1 || r.Path[0] != r.Source || r.Path[len(r.Edges)] != r.Target {
		return h, o.mismatch(r, "the path has other ends")
	}
	var sum float64
	if o.needsRoads(r.Source, r.Target) {
		h, sum = o.roadSearch().replay(h, &r)
		if math.IsInf(sum, 1) {
			return h, o.mismatch(r, "the path breaks a rule, or its edges do not join its vertices")
		}
	} else {
		for i, edge := range r.Edges {
			sum += o.weight(r.Path[i], edge, r.Path[i+1])
			if math.IsNaN(sum) {
				return h, o.mismatch(r, "edge %d does not join the path's vertices", edge)
			}
		}
	}
	if !o.Agree(sum, r.Distance) {
		return h, o.mismatch(r, "the path weighs %v, not %v", sum, r.Distance)
	}
	return h, nil
}

// weight returns the weight of an open edge between two vertices, or NaN.
func (o *Oracle) weight(tail graph.Vertex, edge int, head graph.Vertex) float64 {
	for arc := range o.graph.Arcs(tail) {
		if arc.Edge == edge && arc.Head == head {
			return arc.Weight
		}
	}
	return math.NaN()
}

// LegsInteract reports whether the way to a stop can limit the way on from it. A trip
// is then more than its legs, and needs CheckTrip.
func (o *Oracle) LegsInteract() bool {
	rules := layout.Of(o.graph).Rules
	return rules != nil && len(rules.Runs) > 0
}

// CheckTrip compares a trip with the best that breaks no rule, at its stops or between them.
func (o *Oracle) CheckTrip(stops [][]graph.Vertex, trip pipeline.Trip, maxCost float64) error {
	defer runtime.KeepAlive(o.graph)
	want := o.roadSearch().trip(stops, min(maxCost*(1+tolerance), math.MaxFloat64))
	if !o.Agree(trip.Distance, want) {
		return fmt.Errorf("%w: the trip takes %v, not %v", ErrMismatch, want, trip.Distance)
	}
	h := unmoved
	for i := 0; i < len(trip.Legs) && trip.Status == pipeline.OK; i++ {
		var err error
		h, err = o.checkPath(trip.Legs[i], h)
		if err != nil {
			return err
		}
	}
	return nil
}

// Agree reports whether two distances are equal: exactly if the weights are
// whole numbers, and otherwise to a relative 1e-9.
func (o *Oracle) Agree(a, b float64) bool {
	return a == b || !o.whole && math.Abs(a-b) <= tolerance*min(a, b)
}

func (o *Oracle) mismatch(r pipeline.Result, format string, values ...any) error {
	return fmt.Errorf("%w: from %q to %q %s", ErrMismatch, o.graph.ID(r.Source), o.graph.ID(r.Target), fmt.Sprintf(format, values...))
}

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }

// item is a vertex or a label in a queue.
type item struct {
	number   uint32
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
