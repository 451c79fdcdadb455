//go:build !((amd64 || arm64) && gc && !purego)

package prefetch

import "unsafe"

func hint(unsafe.Pointer, uintptr, []uint32) {}
