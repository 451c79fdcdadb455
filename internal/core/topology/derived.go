package topology

import "sync"

// derived holds what other packages have worked out from a topology.
type derived struct{ byKey sync.Map }

// Derive returns the value that work gives for a topology and a key. Work runs once, and
// its value lasts as long as the topology. Keys of different types never clash.
func Derive[K comparable, V any](t *Topology, key K, work func() V) V {
	once, known := t.derived.byKey.Load(key)
	if !known {
		once, _ = t.derived.byKey.LoadOrStore(key, sync.OnceValue(work))
	}
	return once.(func() V)()
}
