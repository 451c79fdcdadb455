package shard_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/messages"
)

func TestHardGraphsMatchDijkstraAtEveryVertex(t *testing.T) {
	for _, hard := range gen.HardGraphs() {
		for _, shards := range []int{1, 3} {
			f := newFixture(t, hard.Make(3000, 1), shards)
			for _, stepper := range []algorithms.Stepper{algorithms.DeltaStepping, algorithms.RhoStepping} {
				f.checkedTree(f.tree(algorithms.Config{Stepper: stepper}, f.vertex(1)))
			}
		}
	}
}

func TestTheSideThatFinishesFirstEndsTheRoundForBoth(t *testing.T) {
	const quota = 2000
	f := newFixture(t, path(20_000), 1)
	s, order := f.shards[0], growOrder(2, quota)
	s.Start(f.graph, f.pair(bids, f.vertex(1), f.vertex(20_000)))
	for _, first := range []int{0, 1} {
		s.Begin(order, nil)
		s.Side(first)
		s.Side(1 - first)
		report, _ := s.End()
		work := func(side int) int { return report.Searches[side].Scanned + report.Searches[side].Relaxed }
		assert.GreaterOrEqual(t, work(first), quota, "an earlier round's end is forgotten")
		assert.GreaterOrEqual(t, work(1-first), quota/2, "the second side does not starve")
		assert.Less(t, work(1-first), quota)
	}
}

func TestSidesOnTwoGoroutinesFindTheirMeeting(t *testing.T) {
	f := newFixture(t, gen.Road(60, 1), 1)
	s, dijkstra := f.shards[0], oracle.New(f.graph)
	for target := uint32(1); target < 3000; target += 97 {
		task := f.pair(bids, f.hub(0), f.hub(target))
		s.Start(f.graph, task)
		order := f.coordinator.Start(task, coordinator.Config{Shards: 1, Local: true, Apart: true})
		for order != nil {
			s.Begin(order, nil)
			var backward sync.WaitGroup
			backward.Go(func() { s.Side(1) })
			s.Side(0)
			backward.Wait()
			report, _ := s.End()
			var err error
			order, err = f.coordinator.Next([]*messages.Report{report})
			require.NoError(t, err)
		}
		require.Equal(t, dijkstra.Distance(f.hub(0), f.hub(target)), f.coordinator.Outcome().Distance(0))
	}
}

func TestACancelledShardAbandonsADenseStep(t *testing.T) {
	f := newFixture(t, path(100), 1)
	for _, cancelled := range []bool{false, true} {
		done := make(chan struct{})
		if cancelled {
			close(done)
		}
		local := &messages.LocalMemory{DenseLabels: make([]float64, 100), Done: done}
		f.shards[0].Start(f.graph, f.tree(defaults, f.hub(0)))
		f.shards[0].Round(&messages.Order{Steps: []messages.Step{{Action: messages.Publish, Stop: inf, MuMax: inf}}, Local: local}, nil)
		assert.Equal(t, !cancelled, local.DenseLabels[99] == inf)
	}
}

func TestAWarmShardAllocatesNothing(t *testing.T) {
	f := newFixture(t, gen.Road(60, 1), 1)
	task, order := f.pair(algorithms.Config{Paths: true}, f.hub(0), f.hub(3000)), growOrder(2, 1<<20)
	search := func() {
		f.shards[0].Start(f.graph, task)
		f.shards[0].Round(order, nil)
		f.shards[0].Clear()
	}
	for range 3 { // The pages change roles, and each grows its list of peers once.
		search()
	}
	assert.Zero(t, testing.AllocsPerRun(3, search))
}

func benchmarkGraphs(b *testing.B, run func(b *testing.B, f *fixture)) {
	for _, g := range []struct {
		name  string
		draft func() *build.Draft
	}{
		{"road", func() *build.Draft { return gen.Road(500, 1) }},
		{"rmat", func() *build.Draft { return gen.RMAT(17, 16, 1) }},
		{"path", func() *build.Draft { return path(300_000) }},
	} {
		b.Run(g.name, func(b *testing.B) { run(b, newFixture(b, g.draft(), 1)) })
	}
}

func benchmarkTask(b *testing.B, f *fixture, task *algorithms.Task) {
	var counts coordinator.Counts
	for b.Loop() {
		counts = f.solve(task).Counts
	}
	b.ReportMetric(float64(counts.Scanned), "scans/op")
	b.ReportMetric(float64(counts.Relaxed), "arcs/op")
}

func BenchmarkSSSP(b *testing.B) {
	benchmarkGraphs(b, func(b *testing.B, f *fixture) { benchmarkTask(b, f, f.tree(defaults, f.hub(0))) })
}

func BenchmarkPair(b *testing.B) {
	benchmarkGraphs(b, func(b *testing.B, f *fixture) { benchmarkTask(b, f, f.pair(bids, f.hub(100), f.hub(60_000))) })
}
