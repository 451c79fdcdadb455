//go:build gc && !purego

package minplus

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var vectorized = cpu.X86.HasAVX2

//go:noescape
func relax32(best, onward unsafe.Pointer, count int, weight uint32)

//go:noescape
func relax64(best, onward unsafe.Pointer, count int, weight float64)

//go:noescape
func track32(best, tags, onward unsafe.Pointer, count int, weight, tag uint32)

//go:noescape
func track64(best, tags, onward unsafe.Pointer, count int, weight, tag float64)

//go:noescape
func carry64(best, bestLengths, onward, onwardLengths unsafe.Pointer, count int, weight, length, slack float64)

//go:noescape
func meet32(a, b unsafe.Pointer, count int) uint32

//go:noescape
func meet64(a, b unsafe.Pointer, count int) float64
