package loader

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

var machineMemory = sync.OnceValue(machine.Memory)

// checkRoom stops a stream or an archive, which may have no end, before its edges
// exhaust the memory.
func (in *input) checkRoom() error {
	d := in.draft
	if d == nil || in.file != nil {
		return nil
	}
	edges, memory := int64(len(d.Tails)), in.opts.memory()
	vertices := min(int64(d.Names.Count()), 2*edges) // Those that a header declares take nothing yet.
	if edges*peakBytesPerEdge+vertices*peakBytesPerVertex <= memory {
		return nil
	}
	return fmt.Errorf("there is no end after %d edges, and more may not fit in %d MiB of memory; an uncompressed file takes less to load",
		edges, memory>>20)
}
