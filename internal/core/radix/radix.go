// Package radix sorts by a 32-bit key in linear time. It is safe for concurrent use.
package radix

import "slices"

// fewKeys is the count below which a comparison sort is quicker than four passes.
const fewKeys = 1 << 8

// Order returns the numbers 0 to n-1, sorted by their keys. Numbers with equal
// keys stay in order.
func Order(keys []uint32) []uint32 {
	pairs := make([]uint64, len(keys))
	var usedBits uint32
	for i, key := range keys {
		pairs[i] = uint64(key)<<32 | uint64(i)
		usedBits |= key
	}
	if len(pairs) < fewKeys {
		slices.Sort(pairs)
	} else {
		spare := make([]uint64, len(pairs))
		for shift := 0; usedBits>>shift != 0; shift += 8 {
			sortByByte(spare, pairs, 32+shift)
			pairs, spare = spare, pairs
		}
	}
	order := make([]uint32, len(pairs))
	for i, pair := range pairs {
		order[i] = uint32(pair)
	}
	return order
}

// sortByByte is a counting sort of src into dst, by the byte that starts at bit shift.
func sortByByte(dst, src []uint64, shift int) {
	var next [257]int
	for _, x := range src {
		next[x>>shift&255+1]++
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	for _, x := range src {
		digit := x >> shift & 255
		dst[next[digit]] = x
		next[digit]++
	}
}
