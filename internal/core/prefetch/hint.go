//go:build (amd64 || arm64) && gc && !purego

package prefetch

import "unsafe"

//go:noescape
func hint(base unsafe.Pointer, stride uintptr, indexes []uint32)
