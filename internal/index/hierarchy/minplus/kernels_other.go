//go:build !amd64 || !gc || purego

package minplus

import "unsafe"

// vectorized is false here, so the compiler drops every call of what follows.
const vectorized = false

func relax32(_, _ unsafe.Pointer, _ int, _ uint32)              {}
func relax64(_, _ unsafe.Pointer, _ int, _ float64)             {}
func track32(_, _, _ unsafe.Pointer, _ int, _, _ uint32)        {}
func track64(_, _, _ unsafe.Pointer, _ int, _, _ float64)       {}
func carry64(_, _, _, _ unsafe.Pointer, _ int, _, _, _ float64) {}
func meet32(_, _ unsafe.Pointer, _ int) uint32                  { return 0 }
func meet64(_, _ unsafe.Pointer, _ int) float64                 { return 0 }
