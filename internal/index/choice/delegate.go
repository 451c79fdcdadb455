package choice

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Delegate answers questions in other processes, each of which makes its own choice.
type Delegate interface {
	// Solver returns the solver of one call on g.
	Solver(g *layout.Graph, config Config) (solver.Solver, error)
}

// Expected is work of which only a sample is at hand: a list of pairs, or with Table
// every cell of a table.
type Expected struct {
	Sources, Targets *solver.Ends
	Table            bool
	Times            float64 // how many such samples the work amounts to
}

// Expect builds an index now if the mode demands one, or if work that will come in
// later calls repays it.
func (s *Solver) Expect(ctx context.Context, expected Expected) error {
	if s.config.Mode == Never {
		return nil
	}
	w := work{sources: expected.Sources, targets: expected.Targets, times: expected.Times}
	if expected.Table {
		w.rows = w.sources.Len()
	}
	if w.sources.Len() == 0 {
		return nil
	}
	_, err := s.prepare(ctx, w)
	return err
}
