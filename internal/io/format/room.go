package format

import (
	"fmt"
	"sync"

	"github.com/ppsp-pipe/ppsp/internal/core/machine"
)

// What reading takes at its peak when the size is not known ahead. An edge is 16
// bytes in a draft, which holds its old arrays and the new ones while it doubles.
const (
	peakBytesPerEdge   = 64
	peakBytesPerVertex = 64
)

// MachineMemory returns the bytes of the machine or its container.
var MachineMemory = sync.OnceValue(machine.Memory)

// checkRoom stops a stream or an archive, which may have no end, before its edges
// exhaust the memory.
func (in *Input) checkRoom() error {
	d := in.Draft
	if d == nil || in.file != nil {
		return nil
	}
	edges, memory := int64(len(d.Tails)), in.Options.Memory()
	vertices := min(int64(d.Names.Count()), 2*edges) // Those that a header declares take nothing yet.
	if edges*peakBytesPerEdge+vertices*peakBytesPerVertex <= memory {
		return nil
	}
	return fmt.Errorf("there is no end after %d edges, and more may not fit in %d MiB of memory; an uncompressed file takes less to load",
		edges, memory>>20)
}
