package spatial

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/radix"
)

// HilbertOrder returns the numbers of the points x0, y0, x1, y1... in the
// order in which a Hilbert curve visits them.
func HilbertOrder(coords []float64) []uint32 {
	n := len(coords) / 2
	left, right := math.Inf(1), math.Inf(-1)
	bottom, top := math.Inf(1), math.Inf(-1)
	for i := range n {
		left, right = min(left, coords[2*i]), max(right, coords[2*i])
		bottom, top = min(bottom, coords[2*i+1]), max(top, coords[2*i+1])
	}
	scale := math.MaxUint16 / max(right-left, top-bottom, 1e-300)
	keys := make([]uint32, n)
	parallel.For(n, func(from, to int) {
		for i := from; i < to; i++ {
			x, y := uint32((coords[2*i]-left)*scale), uint32((coords[2*i+1]-bottom)*scale)
			keys[i] = hilbertKey(x, y)
		}
	})
	return radix.Order(keys)
}

// hilbertKey returns the place of a cell along the curve that fills a square
// of side 2^16. Each step names a quadrant, then turns the square so that the
// curve enters that quadrant as it entered the whole.
func hilbertKey(x, y uint32) uint32 {
	var key uint32
	for bit := 15; bit >= 0; bit-- {
		east, north := x>>bit&1, y>>bit&1
		key = key<<2 | (3*east ^ north)
		south := north - 1 // all ones or all zeros, to avoid branches
		flip := south & -east
		swap := (x ^ y) & south
		x, y = x^flip^swap, y^flip^swap
	}
	return key
}
