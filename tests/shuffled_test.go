package tests

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/pipeline"
	"github.com/ppsp-pipe/ppsp/shard"
)

// shuffler is a single-threaded driver that replays any schedule from a seed.
// It runs the shards in random order, and cuts, repeats and reorders the batches.
// Under some seeds the shards share memory, as those on the pool do.
type shuffler struct {
	random  *rand.Rand
	graph   *graph.Graph
	shards  []*shard.Shard
	inboxes [][]*messages.Batch
	config  coordinator.Config
	seen    *coverage
}

// coverage counts what the schedules have exercised.
type coverage struct {
	messages   int
	denseSteps int // in which several shards shared their labels
	endedEarly int // rounds that one side of a pair ended for the other
}

func newShuffler(g *graph.Graph, r *rand.Rand, config shard.PartitionConfig, seen *coverage) *shuffler {
	d := &shuffler{random: r, graph: g, seen: seen}
	d.config = coordinator.Config{Shards: config.Shards, Local: r.IntN(2) == 0, Apart: r.IntN(2) == 0}
	partition := shard.NewPartition(g, config)
	for i := range config.Shards {
		d.shards = append(d.shards, shard.New(shard.Config{Partition: partition, Number: i, RetainBytes: 1 << 20, TwoSided: true}))
	}
	return d
}

func (d *shuffler) Start(_ context.Context, task *algorithms.Task) (driver.Link, error) {
	d.inboxes = make([][]*messages.Batch, len(d.shards))
	for _, s := range d.shards {
		s.Start(d.graph, task)
	}
	return d, nil
}

func (d *shuffler) Config() coordinator.Config { return d.config }

func (d *shuffler) Close() {}

func (d *shuffler) Round(_ context.Context, order *messages.Order) ([]*messages.Report, error) {
	if order.Steps[0].Action == messages.Pull && len(d.shards) > 1 {
		d.seen.denseSteps++
	}
	var reports []*messages.Report
	next := make([][]*messages.Batch, len(d.shards))
	for _, i := range d.random.Perm(len(d.shards)) {
		inbox := d.inboxes[i]
		d.random.Shuffle(len(inbox), func(a, b int) { inbox[a], inbox[b] = inbox[b], inbox[a] })
		report, sent := d.run(d.shards[i], order, inbox)
		reports = append(reports, report)
		for _, batch := range sent {
			next[batch.To()] = append(next[batch.To()], d.cut(batch)...)
		}
	}
	d.inboxes = next
	return reports, nil
}

// run runs a shard's round whole, or as two sides in either order.
func (d *shuffler) run(s *shard.Shard, order *messages.Order, inbox []*messages.Batch) (*messages.Report, []*messages.Batch) {
	if d.random.IntN(2) == 0 {
		return s.Round(order, inbox)
	}
	s.Begin(order, inbox)
	for _, side := range d.random.Perm(2) {
		s.Side(side)
	}
	report, sent := s.End()
	for i, progress := range report.Searches {
		if progress.Cut && progress.Scanned+progress.Relaxed < order.Steps[i].Quota {
			d.seen.endedEarly++
		}
	}
	return report, sent
}

func (d *shuffler) cut(b *messages.Batch) (pieces []*messages.Batch) {
	var start uint32
	for _, run := range b.Runs {
		for items := range slices.Chunk(slices.Clone(b.Items[start:run.End]), 1+d.random.IntN(4)) {
			piece := &messages.Batch{Receiver: b.Receiver, Items: items, Runs: []messages.Run{{Search: run.Search, End: uint32(len(items))}}}
			for range 1 + d.random.IntN(8)/7 {
				pieces = append(pieces, piece)
			}
			d.seen.messages += len(items)
		}
		start = run.End
	}
	return pieces
}

func TestReorderedDeliveriesGiveTheSameAnswers(t *testing.T) {
	var seen coverage
	for seed := range uint64(scaled(200)) {
		r := seeded(seed)
		s := randomSample(t, r, 2+r.IntN(400))
		shuffler := newShuffler(s.graph, r, shard.PartitionConfig{Shards: max(r.IntN(8), 1), Block: 1 << r.IntN(9)}, &seen)
		extension := &driver.Extension{Remote: shuffler, Off: algorithms.Features(r.IntN(256) * r.IntN(2))}
		e := s.engine(t, pipeline.WithWorkers(1), pipeline.WithPaths(), pipeline.WithExtension(extension))
		ctx := t.Context()
		for _, algorithm := range allAlgorithms {
			setup := setup{algorithm: algorithm, stepper: pick(r, allSteppers), rule: pick(r, allRules)}
			s.checkRoute(ctx, t, e, s.pair(r.IntN(s.n), r.IntN(s.n)), setup)
		}
		setup, pairs := setup{method: pick(r, allMethods), stepper: pick(r, allSteppers), rule: pick(r, allRules)}, s.randomPairs(r, 20, 7)
		results, err := e.Batch(ctx, pairs, setup.options()...)
		require.NoError(t, err)
		s.checkAll(t, pairs, results, true, setup)
		closeEngine(t, e)
	}
	require.Positive(t, seen.messages)
	require.Positive(t, seen.denseSteps)
	require.Positive(t, seen.endedEarly)
}
