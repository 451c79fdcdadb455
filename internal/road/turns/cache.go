package turns

import (
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Cache keeps the networks of the latest versions of one graph, so that each follows from
// an earlier one in time for what changed. The zero Cache is empty. Any goroutine may use it.
type Cache struct {
	// current is of the version that most queries use, and passing of the last other one.
	current, passing atomic.Pointer[Network]
}

// Network returns the network of a version. If isCurrent, later queries are likely to use it too.
func (c *Cache) Network(version *layout.Graph, isCurrent bool) (*Network, error) {
	last := c.current.Load()
	if last != nil && last.Graph == version {
		return last, nil
	}
	if passing := c.passing.Load(); passing != nil && passing.Graph == version {
		last = passing
	}
	n, err := last.Follow(version)
	switch {
	case err != nil:
	case isCurrent:
		c.current.Store(n)
	case n.HasRules():
		c.passing.Store(n)
	}
	return n, err
}

// Last returns the network of the last current version that had one, or nil.
func (c *Cache) Last() *Network { return c.current.Load() }
