package tests

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestTwoWorkersHalveAPairWithoutMessages(t *testing.T) {
	const side = 130
	r, s := seeded(1), &sample{n: side * side}
	for v := range s.n {
		for _, u := range []int{v + 1, v + side} {
			if u < s.n {
				s.edges = append(s.edges, edge{v, u, float64(1 + r.IntN(9))})
			}
		}
	}
	s = s.built(t)
	var counts coordinator.Counts
	e := s.engine(t, pipeline.WithWorkers(2), pipeline.WithPaths(), pipeline.WithExtension(&driver.Extension{Counted: counts.Add}))
	defer closeEngine(t, e)
	s.checkRoute(t.Context(), t, e, s.pair(0, s.n-1), setup{algorithm: algorithms.BiDS})
	assert.Zero(t, counts.Messages)
	// In the worst schedule one side does half as much as the other in every round.
	assert.Less(t, 4*counts.Busiest, 3*(counts.Scanned+counts.Relaxed))
}
