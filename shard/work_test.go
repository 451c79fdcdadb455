package shard_test

// Each optimization leaves the answers as they are, so each test here holds one to
// the work that it saves.

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

var (
	defaults = algorithms.Config{}
	bids     = algorithms.Config{Algorithm: algorithms.BiDS}
)

// unevenRoads has weights so uneven that the paths of fewest hops are far from the
// shortest. Scanning it out of order costs many rescans.
func unevenRoads() *build.Draft {
	draft, r := gen.Road(150, 1), rand.New(rand.NewPCG(1, 1))
	for i := range draft.Weights {
		draft.Weights[i] = float64(int(1) << r.IntN(20))
	}
	return draft
}

func TestAChainIsFollowedWithoutAPassForEachVertex(t *testing.T) {
	const n = 50_000
	f := newFixture(t, path(n), 1)
	task := f.tree(defaults, f.vertex(1))
	assert.EqualValues(t, n, f.checkedTree(task).Scanned)
	assert.Less(t, f.passes(task), n/4)
}

func TestBucketsThatStartTooWideAreNarrowed(t *testing.T) {
	f := newFixture(t, unevenRoads(), 1)
	task := f.tree(defaults, f.hub(0))
	task.InitialBucketWidth = 1 << 30
	assert.Less(t, int(f.checkedTree(task).Scanned), 2*f.graph.NumVertices())
}

func TestBucketsThatStartTooNarrowAreWidened(t *testing.T) {
	f := newFixture(t, gen.Road(200, 1), 1)
	task := f.tree(defaults, f.hub(0))
	task.InitialBucketWidth /= 100
	f.checkedTree(task)
	assert.Less(t, f.passes(task), f.graph.NumVertices()/4)
}

func TestAPairAmongHubsLeavesMostArcsUnrelaxed(t *testing.T) {
	f := newFixture(t, gen.RMAT(12, 16, 1), 1)
	lazy := f.checkedPair(bids, f.hub(0), f.hub(2000), 0)
	eager := f.checkedPair(bids, f.hub(0), f.hub(2000), algorithms.LazyArcs)
	assert.Less(t, 4*lazy.Relaxed, eager.Relaxed)
}

func TestALongSearchTakesDeferredArcsInGrowingTurns(t *testing.T) {
	f := newFixture(t, gen.RMAT(12, 16, 1), 1)
	task := f.tree(defaults, f.hub(0))
	assert.Less(t, f.passes(task), task.Arcs/80)
}

func TestADenseStepLeavesMostArcsUnread(t *testing.T) {
	f := newFixture(t, gen.RMAT(13, 16, 1), 2)
	dense := f.checkedTree(f.tree(defaults, f.hub(0)))
	sparse := f.checkedTree(switchOff(f.tree(defaults, f.hub(0)), algorithms.DenseRounds))
	assert.Less(t, 9*dense.Relaxed, sparse.Relaxed, "without the floor, a pull reads about twice as many")
}

func TestTheSenderFilterDropsMostMessagesToHubs(t *testing.T) {
	f := newFixture(t, gen.RMAT(13, 16, 1), 2)
	filtered := f.checkedTree(switchOff(f.tree(defaults, f.hub(0)), algorithms.DenseRounds))
	all := f.checkedTree(switchOff(f.tree(defaults, f.hub(0)), algorithms.DenseRounds|algorithms.SenderFilter))
	assert.Less(t, 3*filtered.Messages, 2*all.Messages)
}

func TestPullingFirstSavesBellmanFordScans(t *testing.T) {
	f := newFixture(t, unevenRoads(), 1)
	config := algorithms.Config{Stepper: algorithms.BellmanFord}
	pulled := f.checkedTree(switchOff(f.tree(config, f.hub(0)), algorithms.DenseRounds))
	pushed := f.checkedTree(switchOff(f.tree(config, f.hub(0)), algorithms.DenseRounds|algorithms.PullFirst))
	assert.Less(t, 4*pulled.Scanned, 3*pushed.Scanned)
}

// countingBound is a heuristic of 0, which counts its calls for each vertex.
type countingBound map[graph.Vertex]int

func (c countingBound) LowerBound(from, _ graph.Vertex) float64 {
	c[from]++
	return 0
}

func TestAUsersHeuristicIsCalledOnceForAVertex(t *testing.T) {
	f := newFixture(t, gen.Road(40, 1), 1)
	calls := countingBound{}
	f.checkedPair(algorithms.Config{Algorithm: algorithms.AStar, Heuristic: calls}, f.hub(0), f.hub(1000), 0)
	assert.Greater(t, len(calls), 100)
	for _, count := range calls {
		assert.Equal(t, 1, count)
	}
}

func TestAShardScansNothingPastAPathThatItHasJustFound(t *testing.T) {
	f := newFixture(t, path(1000), 1)
	counts := f.checkedPair(algorithms.Config{Algorithm: algorithms.ET, Delta: 1e6}, f.vertex(1), f.vertex(3), 0)
	assert.Less(t, int(counts.Scanned), 10)
}
