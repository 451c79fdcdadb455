package verify

import (
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Routes checks several routes for one pair: that the first is a shortest one, and that
// the others are legal, weigh what they claim, differ and come shortest first.
func (c *Checker) Routes(routes []pipeline.Result) error {
	if c == nil {
		return nil
	}
	if err := c.Result(&routes[0]); err != nil {
		return err
	}
	for i := 1; i < len(routes); i++ {
		r := routes[i]
		if r.Path[0] != routes[0].Source || r.Path[len(r.Edges)] != routes[0].Target {
			return fmt.Errorf("%w: route %d has other ends", oracle.ErrMismatch, i+1)
		}
		if cost := c.oracle.Weigh(&r); !c.oracle.Agree(cost, r.Distance) {
			return fmt.Errorf("%w: route %d weighs %v, not %v", oracle.ErrMismatch, i+1, cost, r.Distance)
		}
		if c.beats(r.Distance, routes[i-1].Distance) {
			return fmt.Errorf("%w: route %d is shorter than the one before", oracle.ErrMismatch, i+1)
		}
		isSame := func(other pipeline.Result) bool {
			return other.Distance == r.Distance && slices.Equal(other.Edges, r.Edges) && slices.Equal(other.Path, r.Path)
		}
		if earlier := slices.IndexFunc(routes[:i], isSame); earlier >= 0 {
			return fmt.Errorf("%w: routes %d and %d are the same", oracle.ErrMismatch, earlier+1, i+1)
		}
	}
	return nil
}
