package column

import "unsafe"

// twoHugePages is the least size that surely covers one aligned huge page.
const twoHugePages = 4 << 20

// Large makes a slice that searches will read at random. Where the system
// offers huge pages it asks for them, which saves most TLB misses.
func Large[N Number](n int) []N {
	s := make([]N, n)
	size := n * int(unsafe.Sizeof(N(0)))
	if size >= twoHugePages {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
