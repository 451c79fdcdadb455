package build

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// hilbertOrder returns the numbers of the points x0, y0, x1, y1... in the
// order in which a Hilbert curve visits them.
func hilbertOrder(coords []float64) []uint32 {
	n := len(coords) / 2
	left, bottom, right, top := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for i := range n {
		left, right = min(left, coords[2*i]), max(right, coords[2*i])
		bottom, top = min(bottom, coords[2*i+1]), max(top, coords[2*i+1])
	}
	scale := math.MaxUint16 / max(right-left, top-bottom, 1e-300)
	keys := make([]uint64, n)
	parallel.For(n, func(from, to int) {
		for i := from; i < to; i++ {
			x, y := uint32((coords[2*i]-left)*scale), uint32((coords[2*i+1]-bottom)*scale)
			keys[i] = uint64(hilbertKey(x, y))<<32 | uint64(i)
		}
	})
	sortByHighHalf(keys)
	order := make([]uint32, n)
	for i, key := range keys {
		order[i] = uint32(key)
	}
	return order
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

// sortByHighHalf is a radix sort on the top 32 bits.
func sortByHighHalf(keys []uint64) {
	if len(keys) < 1<<12 {
		slices.Sort(keys)
		return
	}
	spare := make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += 8 { // An even number of passes ends in keys.
		var next [257]int
		for _, key := range keys {
			next[key>>shift&255+1]++
		}
		for i := 1; i < len(next); i++ {
			next[i] += next[i-1]
		}
		for _, key := range keys {
			spare[next[key>>shift&255]] = key
			next[key>>shift&255]++
		}
		keys, spare = spare, keys
	}
}
