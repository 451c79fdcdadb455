package column

import "unsafe"

// Large makes a slice that searches will read at random. Where the system
// offers huge pages it asks for them, which saves most TLB misses.
func Large[N Number](n int) []N {
	s := make([]N, n)
	if size := n * int(unsafe.Sizeof(N(0))); size >= 4<<20 {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
