package frontier

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/messages"
)

func newQueue(width float64) *Queue {
	q := new(Queue)
	q.Start(new(Pool), width)
	return q
}

func TestEveryEntryComesOutOnceAndLeastIsALowerBound(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		spread := math.Pow(10, float64(r.IntN(40)-20))
		q := newQueue(spread * math.Pow(10, float64(r.IntN(9)-6)))
		waiting := make(map[uint32]float64)
		var vertex uint32
		var level float64
		for step := 0; step < 40 || q.Len() > 0; step++ {
			var items []messages.Relaxation
			for i := r.IntN(1 << r.IntN(9)); i > 0 && step < 40; i-- {
				vertex++
				// Some keys fall behind the frontier, as those of late messages do.
				waiting[vertex] = max(level+spread*(r.ExpFloat64()-0.1), 0)
				items = append(items, messages.Relaxation{Vertex: vertex, Distance: waiting[vertex]})
			}
			q.PushAll(items, inf)
			if r.IntN(10) == 0 {
				q.rebuild(q.width * math.Pow(2, float64(r.IntN(5)-2)))
			}
			require.Equal(t, len(waiting), q.Len())
			if step < 40 && len(waiting) > 0 {
				least := slices.Min(slices.Collect(maps.Values(waiting)))
				require.LessOrEqual(t, q.Least(), least)
				require.True(t, !q.BucketDone() || q.Least() == least, "seed %d", seed)
			}
			for _, e := range q.Next(inf) {
				if key, ok := waiting[e.Vertex]; !ok || key != e.Key {
					t.Fatalf("seed %d: %v was not waiting", seed, e)
				}
				delete(waiting, e.Vertex)
				level = e.Key
			}
		}
		require.Empty(t, waiting)
		q.Clear(nil)
		require.Zero(t, q.pool.chunks.Bytes())
	}
}

func TestBucketsComeOutInOrderUpToTheta(t *testing.T) {
	q := newQueue(10)
	for _, key := range []float64{1e12, 25, 7, 5000, 3, 21} {
		q.Push(Entry{Key: key})
	}
	keysUpTo := func(theta float64) (keys []float64) {
		for entries := q.Next(theta); entries != nil; entries = q.Next(theta) {
			for _, e := range entries {
				keys = append(keys, e.Key)
			}
		}
		return keys
	}
	assert.Equal(t, 25.0, q.KeyAtRank(3))
	assert.Equal(t, []float64{7, 3}, keysUpTo(19))
	assert.Equal(t, []float64{25, 21}, keysUpTo(20), "a bucket that starts at θ comes out whole")
	assert.Equal(t, 30.0, q.Top())
	assert.Equal(t, []float64{5000, 1e12}, keysUpTo(inf))
	assert.Equal(t, inf, q.Least())
}

func TestKeysFromStopUpAreNotQueued(t *testing.T) {
	q := newQueue(1)
	q.PushAll([]messages.Relaxation{{Distance: 2}, {Distance: 2.4}, {Distance: 2.5}, {Distance: 900}}, 2.5)
	assert.Equal(t, 2, q.Len())
}

func TestADeferredEntryRemembersItsPlace(t *testing.T) {
	assert.False(t, Entry{Vertex: 1}.IsDeferred())
	assert.Zero(t, Entry{Vertex: 1}.Skip())
	for _, skip := range []int{0, 9} {
		assert.True(t, Deferred(1, skip, 2).IsDeferred())
		assert.Equal(t, skip, Deferred(1, skip, 2).Skip())
	}
}

// Each entry that comes out goes back in a random weight further on.
func BenchmarkHold(b *testing.B) {
	for name, maxWeight := range map[string]float64{"near": 32, "far": 1 << 14} {
		b.Run(name, func(b *testing.B) {
			r, q := rand.New(rand.NewPCG(1, 1)), newQueue(1)
			for range 1 << 14 {
				q.Push(Entry{Key: maxWeight * r.Float64()})
			}
			var items []messages.Relaxation
			moved := 0
			for b.Loop() {
				items = items[:0]
				for _, e := range q.Next(inf) {
					items = append(items, messages.Relaxation{Distance: e.Key + maxWeight*r.Float64()})
				}
				q.PushAll(items, inf)
				moved += len(items)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(moved), "ns/entry")
		})
	}
}
