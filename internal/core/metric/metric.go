// Package metric holds the weights of one version of a graph: those that it was
// loaded with, and the arcs whose weights differ from them. It knows nothing of
// how the version came about, so a change that is undone leaves no trace.
//
// A Metric is immutable, so any goroutine may read it.
package metric

import (
	"iter"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/trie"
)

// Metric gives each arc of a topology its weight. A closed arc weighs +Inf.
type Metric struct {
	loaded  *column.Column // one pointer for all the metrics of a topology
	changed trie.Map       // by arc; no value equals the loaded weight
	lowered int            // arcs that are lighter than as loaded
}

// Entry is an arc's number and its weight.
type Entry = trie.Entry

// New returns the metric of a graph as loaded, from its weights by arc.
func New(weights column.Column) Metric { return Metric{loaded: &weights} }

// Weight returns the weight of an arc.
func (m Metric) Weight(arc uint32) float64 { return m.orLoaded(arc, m.changed.Get(arc)) }

// Loaded returns the weight that an arc had before any change.
func (m Metric) Loaded(arc uint32) float64 { return (*m.loaded).At(int(arc)) }

func (m Metric) orLoaded(arc uint32, weight float64) float64 {
	if weight == trie.Absent {
		return m.Loaded(arc)
	}
	return weight
}

// Fill writes the weight of every arc. It needs one entry for each.
func (m Metric) Fill(weights []float64) {
	column.Copy(column.Values[float64](weights), 0, *m.loaded, 0, len(weights))
	m.changed.Scatter(weights)
}

// Changed returns the number of arcs whose weight is not as loaded.
func (m Metric) Changed() int { return m.changed.Len() }

// Changes returns those arcs, with their weights.
func (m Metric) Changes() trie.Map { return m.changed }

// With returns the metric with some weights set. The arcs must ascend.
func (m Metric) With(weights []Entry) Metric {
	entries := make([]Entry, len(weights))
	for i, e := range weights {
		loaded := m.Loaded(e.Key)
		if m.lowered > 0 && m.Weight(e.Key) < loaded {
			m.lowered--
		}
		if e.Value < loaded {
			m.lowered++
		}
		if e.Value == loaded {
			e.Value = trie.Absent
		}
		entries[i] = e
	}
	m.changed = m.changed.With(entries)
	return m
}

// WithAll returns the metric that gives every arc a weight, by its number.
func (m Metric) WithAll(weights []float64) Metric {
	var lowered atomic.Int64
	changed := trie.Dense(len(weights), func(first uint32, values []float64) {
		column.Copy(column.Values[float64](values), 0, *m.loaded, int(first), int(first)+len(values))
		var count int64
		for i, loaded := range values {
			weight := weights[int(first)+i]
			if weight < loaded {
				count++
			}
			if weight == loaded {
				weight = trie.Absent
			}
			values[i] = weight
		}
		lowered.Add(count)
	})
	return Metric{m.loaded, changed, int(lowered.Load())}
}

// Difference is an arc whose weight differs between two metrics.
type Difference struct {
	Arc      uint32
	Old, New float64
}

// Diff yields the differences from old, a metric of the same topology, in the
// order of the arcs. It takes time for the changes that lie between the two and
// their last common version, however many came before that.
func (m Metric) Diff(old Metric) iter.Seq[Difference] {
	return func(yield func(Difference) bool) {
		for d := range m.changed.Diff(old.changed) {
			if !yield(Difference{d.Key, m.orLoaded(d.Key, d.Old), m.orLoaded(d.Key, d.New)}) {
				return
			}
		}
	}
}

// AtLeast reports whether the two metrics are of one topology and no arc is
// lighter than in old. A lower bound on old's distances then holds for m's.
func (m Metric) AtLeast(old Metric) bool {
	if m.loaded != old.loaded {
		return false
	}
	if old.Changed() == 0 {
		return m.lowered == 0
	}
	for d := range m.Diff(old) {
		if d.New < d.Old {
			return false
		}
	}
	return true
}

// Equal reports whether the two metrics are of one topology and agree on every arc.
func (m Metric) Equal(other Metric) bool {
	if m.loaded != other.loaded || m.Changed() != other.Changed() {
		return false
	}
	for range m.Diff(other) {
		return false
	}
	return true
}
