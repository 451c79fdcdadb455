package choice

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

func firstVertices(count int) *solver.Ends {
	ends := solver.NewEnds(count)
	for v := range uint32(count) {
		ends.Add(solver.Seed{Vertex: v})
	}
	return ends
}

// One end may lie on an island, and must not stand for all the others.
func TestASampleIsSpreadOverTheEndsOfAnyTable(t *testing.T) {
	for side := 2; side <= 100; side++ {
		table := work{sources: firstVertices(side), targets: firstVertices(side), rows: side}
		for count := 2 * firstSample; count <= maxSample; count *= 2 {
			sources, targets := table.sample(count)
			wanted := max(min(side, count)/2, 2)
			assert.GreaterOrEqual(t, countDistinct(sources, side), wanted, "%d pairs among %d sources", count, side)
			assert.GreaterOrEqual(t, countDistinct(targets, side), wanted, "%d pairs among %d targets", count, side)
		}
	}
}

func TestASampleOfAListKeepsItsPairsTogether(t *testing.T) {
	list := work{sources: firstVertices(1000), targets: firstVertices(1000)}
	sources, targets := list.sample(maxSample)
	assert.Equal(t, maxSample, countDistinct(sources, 1000))
	assert.Equal(t, sources, targets)
}
