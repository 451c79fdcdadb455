package live

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
)

var inf = math.Inf(1)

// model is a graph as a plain list, which makes each change by itself. A vertex's id
// is its number.
type model struct {
	directed bool
	points   [][]float64
	closed   []bool // by vertex
	edges    []modelEdge
}

type modelEdge struct {
	from, to       int
	loaded, weight float64
	hidden         bool // by the closure of an end
}

func id(v int) string { return strconv.Itoa(v) }

func randomWeight(r *rand.Rand) float64 {
	return []float64{0, float64(r.IntN(30)), float64(10 + r.IntN(300)), float64(r.IntN(800)) / 8}[min(r.IntN(40), 1+r.IntN(3))]
}

// newModel returns a grid with gaps.
func newModel(r *rand.Rand, side int, directed bool) *model {
	m := &model{directed: directed}
	for v := range side * side {
		m.addVertex(float64(v%side), float64(v/side))
		for _, u := range []int{v - 1, v - side} {
			if u >= 0 && r.IntN(5) > 0 {
				m.addEdge(u, v, float64(10+r.IntN(20)))
			}
			if u >= 0 && directed && r.IntN(5) > 0 {
				m.addEdge(v, u, float64(10+r.IntN(20)))
			}
		}
	}
	return m
}

func (m *model) addVertex(point ...float64) {
	m.points, m.closed = append(m.points, point), append(m.closed, false)
}

func (m *model) addEdge(from, to int, weight float64) {
	m.edges = append(m.edges, modelEdge{from: from, to: to, loaded: weight, weight: weight})
}

// build returns the graph of the open edges.
func (m *model) build() (*graph.Graph, error) {
	b := graph.Builder{Undirected: !m.directed}
	for v, point := range m.points {
		b.AddVertex(id(v), point...)
	}
	for _, e := range m.edges {
		if !e.hidden && e.weight < inf {
			b.AddEdge(id(e.from), id(e.to), e.weight)
		}
	}
	return b.Build()
}

// grow adds a vertex with an edge, or an edge alone.
func (m *model) grow(r *rand.Rand) []graph.Change {
	var changes []graph.Change
	from, to := r.IntN(len(m.points)), r.IntN(len(m.points))
	if r.IntN(3) == 0 {
		to = len(m.points)
		m.addVertex(10*r.Float64(), 10*r.Float64())
		changes = append(changes, graph.AddVertex(id(to), m.points[to]...))
	}
	weight := randomWeight(r)
	m.addEdge(from, to, weight)
	return append(changes, graph.AddEdge(id(from), id(to), weight))
}

// edit makes a change to something between the vertices of g. It reports false if it
// has picked something newer than g.
func (m *model) edit(r *rand.Rand, g *graph.Graph) (graph.Change, bool) {
	number := r.IntN(len(m.edges))
	e := m.edges[number]
	if r.IntN(2) == 0 {
		// Undoing matters only where something was done.
		changed := slices.IndexFunc(m.edges[number:], func(e modelEdge) bool { return e.hidden || e.weight != e.loaded })
		number += max(changed, 0)
		e = m.edges[number]
	}
	if max(e.from, e.to) >= g.NumVertices() {
		return graph.Change{}, false
	}
	from, _ := g.Vertex(id(e.from))
	to, _ := g.Vertex(id(e.to))
	only := (number + 1) * r.IntN(2)
	switch weight := randomWeight(r); r.IntN(10) {
	case 0:
		m.setClosed(e.from, true)
		return graph.CloseVertex(from), true
	case 1, 2:
		m.setClosed(e.from, false)
		return graph.RestoreVertex(from), true
	case 3:
		m.reweight(e, only, func(modelEdge) float64 { return inf })
		return graph.CloseEdge(from, to).OnlyEdge(only), true
	case 4, 5, 6:
		m.reweight(e, only, func(e modelEdge) float64 { return e.loaded })
		return graph.RestoreEdge(from, to).OnlyEdge(only), true
	default:
		m.reweight(e, only, func(modelEdge) float64 { return weight })
		return graph.SetWeight(from, to, weight).OnlyEdge(only), true
	}
}

func (m *model) setClosed(v int, closed bool) {
	m.closed[v] = closed
	for i, e := range m.edges {
		if e.from == v || e.to == v {
			m.edges[i].hidden = closed || e.hidden && (m.closed[e.from] || m.closed[e.to])
		}
	}
}

func (m *model) reweight(like modelEdge, only int, weight func(modelEdge) float64) {
	for i, e := range m.edges {
		parallel := e.from == like.from && e.to == like.to || !m.directed && e.from == like.to && e.to == like.from
		if parallel && (only == 0 || only == i+1) {
			m.edges[i].weight, m.edges[i].hidden = weight(e), false
		}
	}
}

// dijkstra returns the distances from a vertex of a graph, by the number in each id.
func dijkstra(g *graph.Graph, source int) []float64 {
	distances := slices.Repeat([]float64{inf}, g.NumVertices())
	done := make([]bool, len(distances))
	distances[source] = 0
	for u := source; u >= 0; {
		done[u] = true
		tail, _ := g.Vertex(id(u))
		for arc := range g.Arcs(tail) {
			head, _ := strconv.Atoi(g.ID(arc.Head))
			distances[head] = min(distances[head], distances[u]+arc.Weight)
		}
		u = -1
		for v, d := range distances {
			if !done[v] && d < inf && (u < 0 || d < distances[u]) {
				u = v
			}
		}
	}
	return distances
}
