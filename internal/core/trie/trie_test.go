package trie_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/trie"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

type version struct {
	trie  trie.Map
	plain map[uint32]float64
}

func (v version) get(key uint32) float64 {
	if value, ok := v.plain[key]; ok {
		return value
	}
	return trie.Absent
}

func (v version) with(changes map[uint32]float64) version {
	plain := map[uint32]float64{}
	maps.Copy(plain, v.plain)
	var entries []trie.Entry
	for _, key := range slices.Sorted(maps.Keys(changes)) {
		entries = append(entries, trie.Entry{Key: key, Value: changes[key]})
		plain[key] = changes[key]
	}
	maps.DeleteFunc(plain, func(_ uint32, value float64) bool { return value == trie.Absent })
	return version{v.trie.With(entries), plain}
}

func TestAnyTwoVersionsMatchPlainMaps(t *testing.T) {
	keys := rapid.OneOf(rapid.Uint32Range(0, 200), rapid.Uint32(), rapid.Just[uint32](math.MaxUint32))
	values := rapid.SampledFrom([]float64{trie.Absent, trie.Absent, 0, 0.1, 7, 1e9, math.Inf(1)})
	property.Check(t, func(t *rapid.T) {
		versions := []version{{}}
		for range 8 {
			parent := rapid.SampledFrom(versions).Draw(t, "parent")
			versions = append(versions, parent.with(rapid.MapOf(keys, values).Draw(t, "changes")))
		}
		old, v := rapid.SampledFrom(versions).Draw(t, "old"), versions[len(versions)-1]
		require.Equal(t, v.plain, maps.Collect(v.trie.All()))
		require.Len(t, v.plain, v.trie.Len())

		least, finite := math.Inf(1), column.Range{}
		for _, value := range v.plain {
			least = min(least, value)
			if !math.IsInf(value, 1) {
				finite.Add(value)
			}
		}
		require.Equal(t, least, v.trie.Min())
		require.Equal(t, finite, v.trie.Range())

		either := slices.AppendSeq(slices.Collect(maps.Keys(old.plain)), maps.Keys(v.plain))
		slices.Sort(either)
		var want []trie.Difference
		for _, key := range slices.Compact(either) {
			require.Equal(t, v.get(key), v.trie.Get(key))
			if old.get(key) != v.get(key) {
				want = append(want, trie.Difference{Key: key, Old: old.get(key), New: v.get(key)})
			}
		}
		require.Equal(t, want, slices.Collect(v.trie.Diff(old.trie)))
	})
}

func TestOneChangeToALargeMapCopiesOnlyItsPath(t *testing.T) {
	entries := make([]trie.Entry, 100_000)
	for i := range entries {
		entries[i] = trie.Entry{Key: uint32(3 * i), Value: 1}
	}
	large := trie.Map{}.With(entries)
	const levels = 6
	allocations := testing.AllocsPerRun(10, func() { large.With([]trie.Entry{{Key: 7, Value: 2}}) })
	require.LessOrEqual(t, allocations, 2.0*levels)
}
