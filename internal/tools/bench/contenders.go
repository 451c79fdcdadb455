package bench

import (
	"context"
	"fmt"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

func (a *arena) heapSSSP(n *numbering, trees []tree) *contender {
	return &contender{name: "heap" + n.suffix, answer: func(_ context.Context, c, _ int, w *watch) (err error) {
		n.heap.SSSP(n.numbers[trees[c].source()], func(distances []float64) {
			err = w.untimed(func() error {
				return a.checkAll(&trees[c], func(v uint32) float64 { return distances[n.numbers[v]] })
			})
		})
		return err
	}}
}

func (a *arena) checkSlice(w *watch, t *tree, distances []float64) error {
	return w.untimed(func() error { return a.checkAll(t, func(v uint32) float64 { return distances[v] }) })
}

func (a *arena) heapOneWay(qs questions) *contender {
	return &contender{name: "heap", answer: func(_ context.Context, c, i int, _ *watch) error {
		q := &qs[c][i]
		return a.check(q, a.heap.OneWay(q.source, q.target))
	}}
}

func (a *arena) heapBidirectional(n *numbering, qs questions) *contender {
	return &contender{name: "heap bidirectional" + n.suffix, answer: func(_ context.Context, c, i int, _ *watch) error {
		q := &qs[c][i]
		return a.check(q, n.heap.Bidirectional(n.numbers[q.source], n.numbers[q.target]))
	}}
}

func (a *arena) engineSSSP(name string, trees []tree, options ...pipeline.Option) *contender {
	return &contender{name: name, answer: func(ctx context.Context, c, _ int, w *watch) error {
		got, err := a.engine.SSSP(ctx, a.vertex(trees[c].source()), options...)
		if err != nil {
			return err
		}
		return w.untimed(func() error {
			return a.checkAll(&trees[c], func(v uint32) float64 { return got.To(a.vertex(v)).Distance })
		})
	}}
}

func (a *arena) engineRoute(name string, qs questions, options ...pipeline.Option) *contender {
	return &contender{name: name, answer: func(ctx context.Context, c, i int, _ *watch) error {
		return a.route(ctx, a.engine, &qs[c][i], options...)
	}}
}

// route has an engine answer q, and checks the answer.
func (a *arena) route(ctx context.Context, engine *pipeline.Engine, q *question, options ...pipeline.Option) error {
	got, err := engine.Route(ctx, q.pair.Source, q.pair.Target, options...)
	if err != nil {
		return err
	}
	return a.check(q, got.Distance)
}

// engineBatch answers each case as one batch.
func (a *arena) engineBatch(name string, qs questions, options ...pipeline.Option) *contender {
	pairs := make([][]pipeline.Pair, len(qs))
	for c, list := range qs {
		for _, q := range list {
			pairs[c] = append(pairs[c], q.pair)
		}
	}
	return &contender{name: name, answer: func(ctx context.Context, c, _ int, w *watch) error {
		got, err := a.engine.Batch(ctx, pairs[c], options...)
		if err != nil {
			return err
		}
		return w.untimed(func() error { return a.checkList(qs[c], func(i int) float64 { return got[i].Distance }) })
	}}
}

func (a *arena) checkList(list []question, got func(i int) float64) error {
	for i := range list {
		if err := a.check(&list[i], got(i)); err != nil {
			return err
		}
	}
	return nil
}

// workload is a kind of query, for suites that vary how the engine answers it.
type workload struct {
	name   string
	cases  []int
	engine func(name string, options ...pipeline.Option) *contender
}

// everywhere stands in for a percentile, to ask for SSSP.
const everywhere = 0

// workload returns the pairs at a percentile, or SSSP.
func (a *arena) workload(trees []tree, percentile int) workload {
	if percentile == everywhere {
		return workload{"SSSP", singles(len(trees)), func(name string, options ...pipeline.Option) *contender {
			return a.engineSSSP(name, trees, options...)
		}}
	}
	qs := a.atPercentile(trees, percentile)
	return workload{percentileName(percentile), qs.cases(), func(name string, options ...pipeline.Option) *contender {
		return a.engineRoute(name, qs, options...)
	}}
}

func percentileName(percentile int) string { return fmt.Sprint("pair at percentile ", percentile) }

// eachWorkload calls do with the workload of each percentile, on the user's graph.
func (s *runner) eachWorkload(ctx context.Context, percentiles []int, do func(workload) error) error {
	trees, err := s.main.sources(ctx)
	if err != nil {
		return err
	}
	for _, percentile := range percentiles {
		if err := do(s.main.workload(trees, percentile)); err != nil {
			return err
		}
	}
	return nil
}

// byWorkers returns a contender for each number of workers, from one up.
func (s *runner) byWorkers(engine func(string, ...pipeline.Option) *contender) (contenders []*contender) {
	for _, n := range s.workerCounts() {
		contenders = append(contenders, engine(workersName(n), pipeline.WithWorkers(n)))
	}
	return contenders
}
