package driver

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

func TestOnlyALastingStallStopsSharing(t *testing.T) {
	const usual, work = 100 * time.Microsecond, 10_000
	// stops reports whether any of so many rounds, after a long healthy run, stops the sharing.
	stops := func(rounds int, took time.Duration, helped bool) bool {
		var w stallWatch
		for range 1000 {
			require.False(t, w.note(usual, work, true))
		}
		for range rounds {
			if w.note(took, work, helped) {
				return true
			}
		}
		return false
	}
	assert.False(t, stops(1, 5*time.Millisecond, true), "one pause")
	assert.False(t, stops(1000, 2*usual, true), "a search whose work has become dearer")
	assert.True(t, stops(3, 5*time.Millisecond, true), "every round waits for a core")
	assert.True(t, stops(1000, usual, false), "the worker never starts in time")
}

func TestAStalledDriverDoesWithoutItsWorkers(t *testing.T) {
	var b graph.Builder
	for v := range 100 {
		b.AddEdge(strconv.Itoa(v), strconv.Itoa(v+1), 1)
	}
	g, err := b.Build()
	require.NoError(t, err)
	planner, err := algorithms.NewPlanner(g, algorithms.Config{Algorithm: algorithms.BiDS})
	require.NoError(t, err)
	source, _ := g.Vertex("0")
	target, _ := g.Vertex("100")
	var task algorithms.Task
	planner.Pair(&task, source, target)

	p, err := pool.New(2)
	require.NoError(t, err)
	defer func() { require.NoError(t, p.Close()) }()
	slot := shardSlot{shard: shard.New(shard.Config{Partition: shard.NewPartition(g, shard.PartitionConfig{}), TwoSided: true})}
	d := &localDriver{driver: New(p, 2, 1<<20), slots: []shardSlot{slot}}
	d.start(g, &task, 2, true)
	defer d.Close()
	// workersAfter runs a round that seems worth sharing, when sharing has saved so much.
	workersAfter := func(saved time.Duration) int {
		d.recentSpare, d.totalSpare = hireWork, hireWork
		d.watch.ahead = saved
		_, err := d.Round(t.Context(), &messages.Order{Steps: make([]messages.Step, 2)})
		require.NoError(t, err)
		return len(d.workers)
	}

	require.Equal(t, 1, workersAfter(time.Hour))
	assert.Zero(t, workersAfter(-time.Hour))
	assert.GreaterOrEqual(t, d.driver.restUntil.Load(), rest)
	d.driver.restUntil.Store(time.Hour)
	assert.Zero(t, workersAfter(time.Hour), "no worker is hired during the rest")
}
