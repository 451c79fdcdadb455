// Package minplus is arithmetic on vectors of distances, in which a sum takes
// the place of a product and a minimum the place of a sum. Each function uses
// AVX2 where the processor has it, and gives the same bits as its portable form.
// The package has no state, so any goroutine may call it.
package minplus

import (
	"math"
	"unsafe"
)

// Lane is the type of one distance in a vector. No distance is negative or
// above Infinity.
type Lane interface{ uint32 | float64 }

// Infinity32 means "no path" in a 32-bit lane. Two of them add up without
// wrapping round, and a minimum with any other distance brings the sum back in range.
const Infinity32 = math.MaxInt32

// Narrow reports whether W is the 32-bit lane. It compiles to a constant.
func Narrow[W Lane]() bool { return unsafe.Sizeof(W(0)) == 4 }

// Infinity returns the distance that means "no path".
func Infinity[W Lane]() W {
	if Narrow[W]() {
		return Infinity32
	}
	return W(math.Inf(1))
}

// Widen returns a distance as a float64, with +Inf for Infinity.
func Widen[W Lane](w W) float64 {
	bits := math.Float64bits(float64(w))
	if Narrow[W]() && w >= Infinity32 {
		bits = infinityBits // Choosing between integers needs no branch.
	}
	return math.Float64frombits(bits)
}

const infinityBits = 0x7FF << 52

// Fill sets every entry of a vector to value.
func Fill[W Lane](vector []W, value W) {
	const byHand = 16 // Below this a call of copy costs more than it saves.
	for i := range vector[:min(len(vector), byHand)] {
		vector[i] = value
	}
	for done := byHand; done < len(vector); done *= 2 {
		copy(vector[done:], vector[:done])
	}
}

// Slack is the factor, at least 1, within which two weights count as a tie. It
// keeps rounding from choosing between paths that weigh the same.
type Slack float64

// Prefers reports whether a path beats the best so far: it is lighter, or it ties
// and has the smaller length.
func (s Slack) Prefers(weight, length, bestWeight, bestLength float64) bool {
	return weight <= bestWeight*float64(s) && (weight*float64(s) < bestWeight || length < bestLength)
}

// Vector is distances, and optionally the length that goes with each.
type Vector[W Lane] struct{ Weights, Lengths []W }

// Slice returns the entries from start up to end.
func (v Vector[W]) Slice(start, end int) Vector[W] {
	if v.Lengths == nil {
		return Vector[W]{Weights: v.Weights[start:end]}
	}
	return Vector[W]{v.Weights[start:end], v.Lengths[start:end]}
}

// Length returns length i, or 0 if the vector has no lengths.
func (v Vector[W]) Length(i int) W {
	if v.Lengths == nil {
		return 0
	}
	return v.Lengths[i]
}

func relaxPortable[W Lane](best, onward []W, weight W) {
	for i, w := range onward {
		best[i] = min(best[i], weight+w)
	}
}

func trackPortable[W Lane](best, tags, onward []W, weight, tag W) {
	for i, w := range onward {
		if sum := weight + w; sum < best[i] {
			best[i], tags[i] = sum, tag
		}
	}
}

func carryPortable[W Lane](best, onward Vector[W], weight, length W, slack Slack) {
	for i, w := range onward.Weights {
		sum, sumLength := weight+w, length+onward.Lengths[i]
		if slack.Prefers(float64(sum), float64(sumLength), float64(best.Weights[i]), float64(best.Lengths[i])) {
			best.Lengths[i] = sumLength
		}
		best.Weights[i] = min(best.Weights[i], sum)
	}
}

func meetPortable[W Lane](a, b []W) W {
	least := Infinity[W]()
	for i, w := range a {
		least = min(least, w+b[i])
	}
	return least
}
