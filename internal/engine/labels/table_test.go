package labels

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/messages"
)

func write(t *Table, v, parent uint32, distance float64) {
	p := t.Page(v)
	if p == nil {
		p = t.Open(v)
	}
	p.Labels[uint8(v)] = Of(distance) | Scanned
	t.Wrote([]messages.Relaxation{{Vertex: v, Parent: parent, Distance: distance}})
}

// The numbers of writes cover both ways of making a page fit for reuse.
func TestASearchSeesNothingOfTheOneBefore(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var pool Pool
	var table Table
	for range 60 {
		vertices := 1 + r.IntN(5000)
		table.Start(&pool, vertices, uint8(r.IntN(9)), r.IntN(2) == 0)
		want := make(map[uint32]float64)
		for range r.IntN(1 << r.IntN(16)) {
			v := uint32(r.IntN(vertices))
			want[v] = r.Float64()
			if p := table.Page(v); p != nil && r.IntN(2) == 0 {
				table.Write(p, v, v/2, want[v])
			} else {
				write(&table, v, v/2, want[v])
			}
		}
		for v := range uint32(vertices) {
			distance, written := want[v]
			if !written {
				distance = math.Inf(1)
			}
			if got := table.Distance(v); got != distance {
				t.Fatalf("vertex %d has the distance %v, not %v", v, got, distance)
			}
			if written && table.keepParents && table.Page(v).Parents[uint8(v)] != v/2 {
				t.Fatalf("vertex %d has the wrong parent", v)
			}
		}
		table.Clear()
		require.Zero(t, pool.Bytes())
	}
}

func TestOnlyPagesWithFewWritesAreResetAtOnce(t *testing.T) {
	for writes, clean := range map[uint32]bool{1: true, PageSize: false} {
		var table Table
		table.Start(new(Pool), PageSize, 8, false)
		for v := range writes {
			write(&table, v, 0, 1)
		}
		p := table.Page(0)
		table.Clear()
		assert.Equal(t, clean, p.clean, "after %d writes", writes)
	}
}

func TestAPageIsWatchedWhileItHasPeersOrGoals(t *testing.T) {
	var pool Pool
	var forward, backward Table
	forward.Start(&pool, 1000, 8, false)
	backward.Start(&pool, 1000, 8, false)
	a, b := forward.Open(300), backward.Open(400)
	assert.Zero(t, a.Watch)

	Link(a, b, 7)
	assert.Equal(t, []Peer{{b, 7}}, a.Peers)
	assert.EqualValues(t, Watched, b.Watch)
	b.DropPeer(0)
	assert.Zero(t, b.Watch)

	forward.MarkGoal(300, 4)
	a.DropPeer(0)
	assert.EqualValues(t, Watched, a.Watch)
	assert.EqualValues(t, 5, a.Goals[300%PageSize])

	*forward.Potential(300) = 2
	forward.Clear()
	a = forward.Open(300)
	assert.Zero(t, a.Watch)
	assert.Nil(t, a.Goals)
	assert.True(t, math.IsNaN(*forward.Potential(300)))
}

func TestExportedPagesAreNeverReused(t *testing.T) {
	var pool Pool
	var table Table
	table.Start(&pool, 300, 8, true)
	write(&table, 299, 5, 1.5)
	pages := table.Export(nil, 3)
	assert.Zero(t, pool.Bytes())
	table.Clear()
	write(&table, 299, 6, 9)

	require.Len(t, pages, 1)
	p := pages[0]
	assert.Equal(t, []uint32{3, 256, 44}, []uint32{p.Search, p.First, p.Count})
	assert.Equal(t, 1.5, p.Labels[299%PageSize].Distance())
	assert.EqualValues(t, 5, p.Parents[299%PageSize])
}

func TestAPoolKeepsOnlyWhatItsBudgetAllows(t *testing.T) {
	var pool Pool
	var table Table
	table.Start(&pool, 1<<16, 8, true)
	search := func(budget int) float64 {
		return testing.AllocsPerRun(3, func() {
			for v := uint32(0); v < 1<<16; v += PageSize {
				table.Write(table.Open(v), v, 0, 1)
			}
			table.Clear()
			pool.Trim(budget)
		})
	}
	assert.Zero(t, search(1<<20))
	assert.EqualValues(t, 2*(1<<16)/PageSize, search(0), "labels and parents for each page")
}

// Among hubs a search writes about one label a page; on roads, all of them.
func BenchmarkWriteAndClear(b *testing.B) {
	for name, stride := range map[string]uint32{"scattered": PageSize, "dense": 1} {
		b.Run(name, func(b *testing.B) {
			const vertices = 1 << 18
			var table Table
			table.Start(new(Pool), vertices, 8, false)
			for b.Loop() {
				for v := uint32(0); v < vertices; v += stride {
					p := table.Page(v)
					if p == nil {
						p = table.Open(v)
					}
					table.Write(p, v, 0, 1)
				}
				table.Clear()
			}
		})
	}
}
