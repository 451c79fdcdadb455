// Package machine tells what the process has to work with. It is safe for
// concurrent use.
package machine

import (
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Memory returns the machine's bytes of memory, or the container's if that is less.
func Memory() int64 {
	total := int64(min(memory.TotalMemory(), math.MaxInt64))
	if total == 0 {
		total = 4 << 30
	}
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(file) // Without the file there is no such limit.
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			total = min(total, limit)
		}
	}
	return total
}
