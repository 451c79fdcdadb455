// Package machine tells what the process has to work with. It is safe for
// concurrent use.
package machine

import (
	"math"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// assumedMemory stands in on a system that does not tell.
const assumedMemory = 4 << 30

// Memory returns the machine's bytes of memory, or the container's if that is less.
func Memory() int64 { return memory() }

var memory = sync.OnceValue(func() int64 {
	total, err := memlimit.FromSystem()
	if err != nil {
		total = assumedMemory
	}
	limit, err := memlimit.FromCgroup()
	if err == nil {
		total = min(total, limit)
	}
	return int64(min(total, math.MaxInt64))
})
