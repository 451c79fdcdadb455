package tests

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// A heuristic may end the goroutine that calls it, as t.Fatal does. If that is the
// caller's own, the query never returns. If it is a worker's, the query must fail.
func TestAGoroutineThatExitsNeverLeavesAnAnswer(t *testing.T) {
	noLeaks(t)
	s := grid(t, 140)
	e := s.engine(t, pipeline.WithWorkers(3), pipeline.WithMaxMemory(8<<20))
	defer closeEngine(t, e)
	pairs := []pipeline.Pair{s.pair(0, s.n-1), s.pair(139, s.n-140), s.pair(1, s.n-2), s.pair(2, s.n-3)}
	queries := map[string]func(options []pipeline.Option) error{
		"a pair": func(options []pipeline.Option) error {
			_, err := e.Route(t.Context(), pairs[0].Source, pairs[0].Target, options...)
			return err
		},
		"a batch": func(options []pipeline.Option) error {
			_, err := e.Batch(t.Context(), pairs, options...)
			return err
		},
		"a stream": func(options []pipeline.Option) (last error) {
			for _, last = range e.Stream(t.Context(), feed(pairs), options...) {
				continue
			}
			return last
		},
	}
	returned := 0
	for name, query := range queries {
		for after := int64(0); after < 20000; after += 1500 {
			var exits atomic.Bool
			h := treacherous{new(atomic.Int64), func() float64 {
				if !exits.Swap(true) {
					runtime.Goexit()
				}
				return 0
			}}
			h.calls.Store(after)
			outcome := make(chan error, 1)
			go func() {
				defer close(outcome)
				outcome <- query([]pipeline.Option{pipeline.WithHeuristic(h), pipeline.WithAlgorithm(algorithms.BiDAStar)})
			}()
			if err, ok := <-outcome; ok {
				returned++
				require.ErrorIs(t, err, pipeline.ErrPanic, name)
			}
			s.checkRoute(t.Context(), t, e, pairs[0], setup{})
		}
	}
	assert.Positive(t, returned)
}
