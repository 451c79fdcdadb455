package hierarchy

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

const (
	// roundingSlack is a few hundred rounding errors: more than two sums of the same
	// weights differ by, and far less than the 1e-9 that answers are good to.
	roundingSlack = 1 + 0x1p-44
	// slackIsWhole is the distance from which roundingSlack could hide a difference
	// between whole numbers.
	slackIsWhole = 0x1p42
)

// arithmetic is what decides how the weights of a version are added and compared.
type arithmetic struct {
	whole   bool    // every weight is a whole number
	longest float64 // if whole, at least the weight of any path without a loop
	lengths bool    // the graph has a second quantity
}

// roughArithmeticFor takes no time, and errs toward wide lanes.
func roughArithmeticFor(g *layout.Graph) arithmetic {
	weights := g.Profile.Weights
	return arithmetic{!weights.Fractional, weights.Max * float64(g.Vertices), g.Lengths != nil}
}

func arithmeticFor(g *layout.Graph) arithmetic {
	a := roughArithmeticFor(g)
	if !a.whole || a.longest < minplus.Infinity32/2 {
		return a
	}
	// A path leaves each vertex at most once, at worst by its heaviest open arc.
	a.longest = 0
	arcs := newRowReader(&g.Out)
	for v := range uint32(g.Vertices) {
		row := arcs.row(v)
		for i := row.End - 1; i >= row.Start; i-- {
			if weight := row.Weights.At(i); !math.IsInf(weight, 1) {
				a.longest += weight
				break
			}
		}
	}
	return a
}

// change accounts for a new weight of one arc.
func (a *arithmetic) change(before, after float64) {
	if math.IsInf(after, 1) {
		return
	}
	if math.IsInf(before, 1) {
		before = 0
	}
	a.whole = a.whole && after == math.Floor(after)
	a.longest += max(after-before, 0)
}

// narrow reports whether 32-bit lanes are exact. Lengths lie in lanes beside the
// weights, so they need the wide ones.
func (a arithmetic) narrow() bool { return a.whole && !a.lengths && a.longest < minplus.Infinity32 }

func (a arithmetic) slack() minplus.Slack {
	if a.whole && a.longest >= slackIsWhole {
		return 1
	}
	return roundingSlack
}

// entryBytes returns the size of a weight with its length.
func (a arithmetic) entryBytes() int64 {
	switch {
	case a.narrow():
		return 4
	case a.lengths:
		return 16
	}
	return 8
}
