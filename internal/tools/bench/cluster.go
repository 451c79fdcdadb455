package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/fleet"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

const clusterParts = 4

// cluster measures both modes of the cluster, with worker processes on loopback.
func (s *runner) cluster(ctx context.Context) error {
	trees, err := s.main.sources(ctx)
	if err != nil {
		return err
	}
	s.note("each worker is a process with GOMAXPROCS=1; the server and the client share the machine with them")
	return inTemporaryFolder(func(folder string) error {
		whole := filepath.Join(folder, "whole.ppsp")
		index := filepath.Join(folder, "cut.ppsp")
		g := wrap(s.main.full)
		if err := cmp.Or(loader.Save(ctx, whole, g), cluster.WriteParts(ctx, index, g, clusterParts)); err != nil {
			return err
		}
		if err := s.sharedBatch(ctx, trees, whole); err != nil {
			return err
		}
		return s.sharedGraph(ctx, trees, whole, index)
	})
}

// sharedBatch races one worker against two on a long batch. Each pair has a
// search of its own, so a few trees can check many pairs.
func (s *runner) sharedBatch(ctx context.Context, trees []tree, whole string) error {
	a := s.main
	r := a.random(clusterStream)
	list := make([]question, s.LongPairs)
	for i := range list {
		t := &trees[i%len(trees)]
		target := t.order[1+r.IntN(len(t.order)-1)]
		list[i] = a.ask(t.source(), target, t.distances[target])
	}
	var all []*contender
	for n := 1; n <= 2; n++ {
		f, err := fleet.Start(ctx, s.Program, slices.Repeat([]string{whole}, n))
		if err != nil {
			return err
		}
		defer f.Close()
		all = append(all, onFleet(workersName(n), f, a.full, func(name string, options ...pipeline.Option) *contender {
			return a.engineBatch(name, questions{list}, append(options, pipeline.WithMethod(algorithms.PlainConcurrent))...)
		}))
	}
	title := fmt.Sprintf("A batch of %d long pairs, on the work queue", len(list))
	if err := s.race(ctx, race{title: title, cases: singles(1), contenders: all}); err != nil {
		return err
	}
	s.ratio("long batch", all[0], all[1])
	return nil
}

// sharedGraph races a graph in parts against the local engine, counts what the
// parts send, and weighs them against a worker that has the whole graph.
func (s *runner) sharedGraph(ctx context.Context, trees []tree, whole, index string) error {
	a := s.main
	opened, err := loader.Open(ctx, index, format.WithParts)
	if err != nil {
		return err
	}
	cut := *layout.Of(opened)
	cut.Tag = a.bare.Tag // It has the arena's vertices, in the same order.
	var files []string
	for number := 1; number <= clusterParts; number++ {
		files = append(files, cluster.PartPath(index, number))
	}
	parts, err := fleet.Start(ctx, s.Program, files)
	if err != nil {
		return err
	}
	defer parts.Close()
	single, err := fleet.Start(ctx, s.Program, []string{whole})
	if err != nil {
		return err
	}
	defer single.Close()

	costs := report.Table{
		Title:   "The cost of a query, as a mean over the sources",
		Columns: []string{"rounds", "arcs relaxed", "relaxations sent", "NATS messages", "NATS bytes"},
	}
	for _, percentile := range []int{1, 50, everywhere} {
		w := a.workload(trees, percentile)
		var work pipeline.Stats
		local := w.engine("local", pipeline.WithStats(&work))
		inParts := onFleet(fmt.Sprint(clusterParts, " parts"), parts, &cut, w.engine, pipeline.WithStats(&work))
		unparted := onFleet("1 worker, whole graph", single, a.full, w.engine, pipeline.WithStats(&work))
		all := []*contender{local, inParts, unparted}
		if err := s.race(ctx, race{title: w.name, cases: singles(len(trees)), contenders: all}); err != nil {
			return err
		}
		s.ratio(w.name, inParts, local)
		for _, c := range all[:2] {
			work = pipeline.Stats{}
			messagesBefore, bytesBefore := parts.Traffic()
			for i := range trees {
				if err := c.answer(ctx, i, 0, new(watch)); err != nil {
					return err
				}
			}
			messages, bytes := parts.Traffic()
			row := report.Row{Name: w.name + ", " + c.name}
			for _, sum := range []int64{work.Rounds, work.ArcsRelaxed, work.Messages, messages - messagesBefore, bytes - bytesBefore} {
				row.Values = append(row.Values, float64(sum)/float64(len(trees)))
			}
			costs.Rows = append(costs.Rows, row)
		}
	}
	s.Tables = append(s.Tables, costs)
	s.compareMemory(parts, single)
	return nil
}

// compareMemory compares the peak resident memory of workers that have had the same queries.
func (s *runner) compareMemory(parts, single *fleet.Fleet) {
	each, err := parts.PeakMemory()
	whole, wholeErr := single.PeakMemory()
	if err := cmp.Or(err, wholeErr); err != nil {
		s.note("resident memory was not measured: %v", err)
		return
	}
	table := report.Table{Title: "Peak resident memory of a worker", Columns: []string{"MiB"}}
	table.Add("whole graph", whole[0]/humanize.MiByte)
	for i, bytes := range each {
		table.Add(fmt.Sprint("part ", i+1), bytes/humanize.MiByte)
	}
	s.Tables = append(s.Tables, table)
	s.figure(slices.Max(each)/whole[0], "peak resident memory: the largest of %d parts ÷ the whole graph", clusterParts)
}

// onFleet makes an engine's contender run on workers that hold g. Each answer has
// a new client, since one that asks again is given its stored results.
func onFleet(name string, f *fleet.Fleet, g *layout.Graph, engine func(string, ...pipeline.Option) *contender, options ...pipeline.Option) *contender {
	return &contender{name: name, answer: func(ctx context.Context, i, q int, w *watch) error {
		var client *cluster.Client
		err := w.untimed(func() (err error) {
			client, err = f.Dial(ctx, wrap(g))
			return err
		})
		if err != nil {
			return err
		}
		remote := engine(name, append([]pipeline.Option{pipeline.WithGraph(wrap(g)), client.Option()}, options...)...)
		err = remote.answer(ctx, i, q, w)
		return errors.Join(err, w.untimed(func() error { return client.Close(true) }))
	}}
}
