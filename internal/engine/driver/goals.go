package driver

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// scansBetweenChecks keeps a cancelled search from going on for over a millisecond.
const scansBetweenChecks = 1 << 12

// goals is the ends that a search looks for, by the vertices of their seeds.
type goals struct {
	count int
	at    map[uint32][]solver.Match // the rest of the way to each end
}

func newGoals(ends *solver.Ends) goals {
	g := goals{count: ends.Len(), at: make(map[uint32][]solver.Match, ends.Len())}
	for i := range ends.Len() {
		for _, seed := range ends.At(i) {
			g.at[seed.Vertex] = append(g.at[seed.Vertex], solver.Match{Target: i, Distance: seed.Cost, Length: seed.Length})
		}
	}
	return g
}

// goalSearch is Dijkstra's search for the nearest of some goals. A goal is one more
// node, numbered after the vertices, so that it leaves the queue in its turn.
type goalSearch struct {
	search *Search
	arcs   *layout.Arcs
	goals  goals
	counts coordinator.Counts

	labels  []float64 // by node; +Inf between runs
	touched []int
	queue   []queued // a binary heap
	found   []solver.Match
}

type queued struct {
	distance, length float64
	node             int
}

// idleGoalSearches keeps the labels, so that a query costs what it touches.
var idleGoalSearches = sync.Pool{New: func() any { return new(goalSearch) }}

func newGoalSearch(s *Search, backward bool, wanted goals) *goalSearch {
	g := idleGoalSearches.Get().(*goalSearch)
	g.search, g.goals = s, wanted
	g.arcs = s.layout.Arcs(backward)
	if missing := s.layout.Vertices + wanted.count - len(g.labels); missing > 0 {
		g.labels = append(g.labels, slices.Repeat([]float64{math.Inf(1)}, missing)...)
	}
	return g
}

func (g *goalSearch) release() {
	*g = goalSearch{labels: g.labels, touched: g.touched, queue: g.queue}
	idleGoalSearches.Put(g)
}

// run returns the k nearest goals that are under the limit, valid until the next run.
func (g *goalSearch) run(ctx context.Context, root solver.End, k int) ([]solver.Match, error) {
	defer g.reset()
	g.found = g.found[:0]
	for _, seed := range root {
		g.offer(queued{seed.Cost, seed.Length, int(seed.Vertex)})
	}
	vertices := g.search.layout.Vertices
	for len(g.queue) > 0 && len(g.found) < k {
		next := g.pop()
		switch {
		case next.distance > g.labels[next.node]:
		case next.node >= vertices:
			g.found = append(g.found, solver.Match{Target: next.node - vertices, Distance: next.distance, Length: next.length})
		default:
			g.scan(next)
			if g.counts.Scanned%scansBetweenChecks != 0 {
				continue
			}
			if err := g.search.driver.Interrupted(ctx); err != nil {
				return nil, err
			}
		}
	}
	return g.found, nil
}

func (g *goalSearch) scan(from queued) {
	graph := g.search.layout
	for _, goal := range g.goals.at[uint32(from.node)] {
		g.offer(queued{from.distance + goal.Distance, from.length + goal.Length, graph.Vertices + goal.Target})
	}
	row := g.arcs.Row(uint32(from.node))
	for i := row.Start; i < row.End; i++ {
		to := queued{distance: from.distance + row.Weights.At(i), node: int(row.Heads[i])}
		if g.search.config.Options.Lengths {
			to.length = from.length + solver.EdgeLength(graph, row.Edges[i])
		}
		g.offer(to)
	}
	g.counts.Scanned++
	g.counts.Relaxed += int64(row.End - row.Start)
}

// offer queues a node if the way to it is the best so far.
func (g *goalSearch) offer(q queued) {
	label := g.labels[q.node]
	if q.distance >= label || q.distance >= g.search.config.Options.Limit {
		return
	}
	if math.IsInf(label, 1) {
		g.touched = append(g.touched, q.node)
	}
	g.labels[q.node] = q.distance
	g.queue = append(g.queue, q)
	g.siftUp(len(g.queue)-1, q)
}

func (g *goalSearch) siftUp(hole int, q queued) {
	for hole > 0 && g.queue[(hole-1)/2].distance > q.distance {
		g.queue[hole] = g.queue[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	g.queue[hole] = q
}

// pop moves the hole at the top down to a leaf, and fills it from there with the last entry.
func (g *goalSearch) pop() queued {
	top, last := g.queue[0], len(g.queue)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		if g.queue[child+1].distance < g.queue[child].distance {
			child++
		}
		g.queue[hole] = g.queue[child]
		hole = child
	}
	g.siftUp(hole, g.queue[last])
	g.queue = g.queue[:last]
	return top
}

func (g *goalSearch) reset() {
	for _, node := range g.touched {
		g.labels[node] = math.Inf(1)
	}
	g.touched, g.queue = g.touched[:0], g.queue[:0]
}
