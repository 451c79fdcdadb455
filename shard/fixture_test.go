package shard_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

var inf = math.Inf(1)

// fixture is a graph, and shards that it runs in turn.
type fixture struct {
	testing.TB
	graph       *graph.Graph
	shards      []*shard.Shard
	coordinator coordinator.Coordinator
}

func newFixture(t testing.TB, draft *build.Draft, shards int) *fixture {
	arrays, err := draft.Build(t.Context())
	require.NoError(t, err)
	f := &fixture{TB: t, graph: (*graph.Graph)(layout.Wrap(arrays))}
	partition := shard.NewPartition(f.graph, shard.PartitionConfig{Shards: shards})
	for i := range shards {
		f.shards = append(f.shards, shard.New(shard.Config{Partition: partition, Number: i, RetainBytes: 1 << 30, TwoSided: true}))
	}
	return f
}

// path has the vertices 1 to n in a row.
func path(n int) *build.Draft { return gen.HardGraphs()[0].Make(n, 1) }

func (f *fixture) vertex(id int) graph.Vertex {
	v, err := f.graph.Vertex(strconv.Itoa(id))
	require.NoError(f, err)
	return v
}

// hub returns the vertex that the engine numbers i. Among hubs, the first few are
// sure to be in the large component.
func (f *fixture) hub(i uint32) graph.Vertex { return graph.Vertex(layout.Of(f.graph).Ref(i)) }

func (f *fixture) planner(config algorithms.Config) *algorithms.Planner {
	planner, err := algorithms.NewPlanner(f.graph, config)
	require.NoError(f, err)
	return &planner
}

func (f *fixture) tree(config algorithms.Config, source graph.Vertex) *algorithms.Task {
	task := new(algorithms.Task)
	f.planner(config).Tree(task, []graph.Vertex{source})
	return task
}

func (f *fixture) pair(config algorithms.Config, source, target graph.Vertex) *algorithms.Task {
	task := new(algorithms.Task)
	f.planner(config).Pair(task, source, target)
	return task
}

// solve runs a task to its end.
func (f *fixture) solve(task *algorithms.Task) *coordinator.Outcome {
	for _, s := range f.shards {
		s.Start(f.graph, task)
		defer s.Clear()
	}
	inboxes := make([][]*messages.Batch, len(f.shards))
	next := make([][]*messages.Batch, len(f.shards))
	reports := make([]*messages.Report, len(f.shards))
	order := f.coordinator.Start(task, coordinator.Config{Shards: len(f.shards), Local: true})
	for order != nil {
		for i, s := range f.shards {
			var sent []*messages.Batch
			reports[i], sent = s.Round(order, inboxes[i])
			inboxes[i] = inboxes[i][:0]
			for _, batch := range sent {
				next[batch.To()] = append(next[batch.To()], batch)
			}
		}
		inboxes, next = next, inboxes
		var err error
		order, err = f.coordinator.Next(reports)
		if err != nil {
			f.Fatal(err)
		}
	}
	return f.coordinator.Outcome()
}

// checkedTree solves a tree, compares every label with Dijkstra's, and returns the work.
func (f *fixture) checkedTree(task *algorithms.Task) coordinator.Counts {
	arrays := layout.Of(f.graph)
	got := make(map[uint32]float64)
	outcome := f.solve(task)
	for _, page := range outcome.Pages {
		for v := page.First; v < page.First+page.Count; v++ {
			got[v] = page.Labels[v%messages.PageSize].Distance()
		}
	}
	dijkstra, source := oracle.New(f.graph), graph.Vertex(arrays.Ref(task.Searches[0].Roots[0].Vertex))
	for v := range uint32(arrays.Vertices) {
		distance, hasPage := got[v]
		if !hasPage {
			distance = inf
		}
		if want := dijkstra.Distance(source, graph.Vertex(arrays.Ref(v))); distance != want {
			f.Fatalf("vertex %d is at %v, not %v", v, distance, want)
		}
	}
	return outcome.Counts
}

// checkedPair solves a pair, compares its distance with Dijkstra's, and returns the work.
func (f *fixture) checkedPair(config algorithms.Config, source, target graph.Vertex, off algorithms.Features) coordinator.Counts {
	task := f.pair(config, source, target)
	switchOff(task, off)
	outcome := f.solve(task)
	require.Equal(f, oracle.New(f.graph).Distance(source, target), outcome.Distance(0))
	return outcome.Counts
}

func switchOff(task *algorithms.Task, off algorithms.Features) *algorithms.Task {
	task.Off = off
	for i := range task.Searches {
		if off&algorithms.LazyArcs != 0 {
			task.Searches[i].Lazy = 0
		}
	}
	return task
}

// growOrder tells each of so many searches to grow without bound, up to a quota.
func growOrder(searches, quota int) *messages.Order {
	order := new(messages.Order)
	for range searches {
		order.Steps = append(order.Steps, messages.Step{Action: messages.Grow, Quota: quota, Theta: inf, Stop: inf, MuMax: inf})
	}
	return order
}

// passes counts the chunks that one shard takes through the scan loop for a tree.
// With a quota of 1, each chunk that does any work ends a round.
func (f *fixture) passes(task *algorithms.Task) int {
	s, order := f.shards[0], growOrder(1, 1)
	s.Start(f.graph, task)
	defer s.Clear()
	for count := 1; ; count++ {
		report, _ := s.Round(order, nil)
		if report.Searches[0].Queued == 0 {
			return count
		}
	}
}
