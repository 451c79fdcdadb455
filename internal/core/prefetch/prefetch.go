// Package prefetch asks the processor to start loading memory that a loop is
// about to read. Unlike a load, the hint does not wait, so many more misses
// overlap. It changes no result, and does nothing but on amd64 and arm64.
package prefetch

import "unsafe"

// Each prefetches table[i] for each i of indexes. None need be in range.
func Each[T any](table []T, indexes []uint32) { Rows(table, 1, indexes) }

// Rows prefetches table[i×width] for each i of indexes.
func Rows[T any](table []T, width int, indexes []uint32) {
	first := unsafe.SliceData(table)
	hint(unsafe.Pointer(first), uintptr(width)*unsafe.Sizeof(*first), indexes)
}
