package turns

import (
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// Tolls says what a route pays between its edges, without deriving a routing graph.
type Tolls struct {
	junctions *junctions
	runs      *matcher
}

type tollsKey struct{ rules *rules.Rules }

// NewTolls returns the tolls of a version of a graph. They are indexed once for each topology.
func NewTolls(g *layout.Graph) *Tolls {
	if !g.MindsTurns() {
		return &Tolls{}
	}
	return topology.Derive(g.Topology, tollsKey{g.Rules}, func() *Tolls {
		return &Tolls{newJunctions(g), newMatcher(g.Rules.Runs)}
	})
}

// Along returns what a legal route pays at each of its vertices: delays, and the costs of
// turns. If it begins or ends along an edge, the list has both ends of that edge.
func (t *Tolls) Along(vertices []uint32) []float64 {
	costs := make([]float64, len(vertices))
	if t.runs == nil || len(vertices) < 2 {
		return costs
	}
	memory := t.runs.step(noPrefix, vertices[0], vertices[1]).longer
	for i := 1; i+1 < len(vertices); i++ {
		o := t.runs.step(memory, vertices[i], vertices[i+1])
		costs[i] = o.cost + t.junctions.turnCost(vertices[i-1], vertices[i], vertices[i+1], o.named)
		memory = o.longer
	}
	return costs
}
