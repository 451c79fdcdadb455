package choice

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// DistancesTo returns the distance from any vertex to an end, for one goroutine, until
// release is called. A hierarchy works out only those that are asked for. Otherwise it
// takes a tree.
func (s *Solver) DistancesTo(ctx context.Context, end solver.End) (distance func(v uint32) float64, release func(), err error) {
	indexed := false
	if s.config.Mode != Never {
		indexed, err = s.demand(ctx)
		if err != nil {
			return nil, nil, err
		}
	}
	if indexed && s.found.kind == hierarchyKind {
		s.accountIndex()
		fill, release := exactBound{s.found}.Toward(end, false)
		asked, answer := make([]uint32, 1), make([]float64, 1)
		return func(v uint32) float64 {
			asked[0] = v
			fill(asked, answer)
			return answer[0]
		}, release, nil
	}
	tree, err := s.Tree(ctx, end, true)
	if err != nil {
		return nil, nil, err
	}
	return tree.Distance, func() {}, nil
}

// Within returns a solver for the same call that wants only distances below a limit.
func (s *Solver) Within(limit float64) (*Solver, error) {
	config := s.config
	config.Search.Capped = true
	config.Search.MaxCost = limit
	config.Search.Options.Limit = limit
	within := new(Solver)
	return within, within.Init(s.keeper, s.graph, config)
}
