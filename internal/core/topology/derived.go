package topology

import (
	"sync"
	"weak"
)

// derived holds what other packages have worked out from a topology.
type derived struct {
	byKey sync.Map
	// ancestor is the last topology that this one has grown from and that anything was
	// derived from. It is weak, or every topology would keep all the earlier ones alive.
	ancestor weak.Pointer[Topology]
}

// Derive returns the value that work gives for a topology and a key. Work runs once, and
// its value lasts as long as the topology. Keys of different types never clash.
func Derive[K comparable, V any](t *Topology, key K, work func() V) V {
	once, known := t.derived.byKey.Load(key)
	if !known {
		once, _ = t.derived.byKey.LoadOrStore(key, sync.OnceValue(work))
	}
	return once.(func() V)()
}

// Succeed records that t, which nothing else has seen yet, has added to an earlier topology.
func (t *Topology) Succeed(earlier *Topology) {
	t.derived.ancestor = earlier.derived.ancestor
	for range earlier.derived.byKey.Range {
		t.derived.ancestor = weak.Make(earlier)
		break
	}
}

// Inherited returns what Derive gave for a topology that t has grown from, if that is still
// in use. Patching it may be far quicker than starting afresh.
func Inherited[K comparable, V any](t *Topology, key K) (value V, known bool) {
	ancestor := t.derived.ancestor.Value()
	if ancestor == nil {
		return value, false
	}
	once, known := ancestor.derived.byKey.Load(key)
	if !known {
		return value, false
	}
	return once.(func() V)(), true
}
