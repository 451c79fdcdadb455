package turns

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Cache keeps the networks of the versions of one graph, so that each follows from
// an earlier one in time for what changed. The zero Cache is empty. Any goroutine may use it.
type Cache struct {
	// current is of the version that most queries use. It is kept apart, so that it
	// keeps its routing topology, and so its index, whatever single queries add.
	current atomic.Pointer[Network]
	// passing is of the last other version.
	passing  atomic.Pointer[Network]
	deriving sync.Mutex // so that queries do not each derive the current network
}

// Network returns the network of a version. If isCurrent, later queries are likely to use it too.
func (c *Cache) Network(ctx context.Context, version *layout.Graph, isCurrent bool) (*Network, error) {
	if n := c.current.Load(); n != nil && n.Graph == version {
		return n, nil
	}
	if isCurrent {
		c.deriving.Lock()
		defer c.deriving.Unlock()
	}
	n, err := c.nearest(version).Follow(ctx, version)
	if err != nil {
		return nil, err
	}
	switch {
	case isCurrent:
		// Queries that began before an addition may still ask for the topology before it.
		old := c.current.Swap(n)
		if old != nil && old.model != n.model {
			c.passing.Store(old)
		}
	case n.HasRules():
		c.passing.Store(n)
	}
	return n, nil
}

// Last returns the network of the last current version that had one, or nil.
func (c *Cache) Last() *Network { return c.current.Load() }

// nearest returns the network from which that of a version follows most cheaply.
func (c *Cache) nearest(version *layout.Graph) *Network {
	known := []*Network{c.current.Load(), c.passing.Load()}
	known = slices.DeleteFunc(known, func(n *Network) bool { return n == nil || n.Graph.Topology != version.Topology })
	switch {
	case len(known) == 0:
		return new(Network)
	case len(known) == 2 && known[1].Graph == version && known[1].model == known[0].model:
		return known[1]
	}
	return known[0]
}
