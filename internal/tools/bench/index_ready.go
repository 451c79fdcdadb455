package bench

import (
	"context"
	"errors"
	"slices"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// maxWarmPairs is enough pairs to time an index on.
const maxWarmPairs = 10_000

// warmPairs races each number of workers against RoutingKit, once the index exists.
func (x *indexRun) warmPairs(ctx context.Context) error {
	l, err := x.pairList(min(slices.Max(x.PairCounts), maxWarmPairs))
	if err != nil {
		return err
	}
	pairs := make([]pipeline.Pair, l.size)
	for i := range pairs {
		pairs[i] = pipeline.Pair{Source: x.arena.vertex(x.sources[i]), Target: x.arena.vertex(x.targets[i])}
	}
	return x.raceWarm(ctx, "pairs", l, func(ctx context.Context, workers pipeline.Option) (func(int) float64, error) {
		results, err := x.indexed.Batch(ctx, pairs, workers)
		return func(i int) float64 { return results[i].Distance }, err
	})
}

// warmTable does the same for a table, which is not written out.
func (x *indexRun) warmTable(ctx context.Context) error {
	side := x.MatrixSize
	l, err := x.tableList(side, side)
	if err != nil {
		return err
	}
	sources, targets := x.arena.vertices(x.sources[:side]), x.arena.vertices(x.targets[:side])
	return x.raceWarm(ctx, "table", l, func(ctx context.Context, workers pipeline.Option) (func(int) float64, error) {
		m, err := x.indexed.Matrix(ctx, sources, targets, workers)
		return func(i int) float64 { return m.Distances(i / side)[i%side] }, err
	})
}

// raceWarm times solve, which answers l and returns a way to read each distance.
func (x *indexRun) raceWarm(ctx context.Context, request string, l *list, solve func(context.Context, pipeline.Option) (func(int) float64, error)) error {
	distances := make([]float64, l.size*l.cells)
	engines := x.byWorkers(func(name string, workers ...pipeline.Option) *contender {
		return &contender{name: name, answer: func(ctx context.Context, _, _ int, w *watch) error {
			distance, err := solve(ctx, workers[0])
			if err != nil {
				return err
			}
			return w.untimed(func() error {
				for i := range distances {
					distances[i] = distance(i)
				}
				return x.checkDistances(l, distances)
			})
		}}
	})
	peers := x.routingKitOn(request, l, false)
	what := l.name + " once the index exists"
	if err := x.race(ctx, race{title: what, cases: singles(1), contenders: slices.Concat(engines, peers)}); err != nil {
		return err
	}
	for _, c := range engines[1:] {
		x.ratio(what, engines[0], c)
	}
	for _, p := range peers {
		for _, c := range engines {
			x.ratio(what, p, c)
		}
	}
	return nil
}

// growth races the build of the index against that of a tenth of the graph.
func (x *indexRun) growth(ctx context.Context) error {
	whole := x.arena
	bytes := float64(x.indexed.Index().Bytes)
	x.figure(bytes/float64(whole.bare.Vertices), "bytes of index a vertex")

	trees, err := x.main.sources(ctx)
	if err != nil {
		return err
	}
	tenth, err := x.around(ctx, &trees[0], whole.bare.Vertices/10)
	if err != nil {
		return err
	}
	defer tenth.close()
	var bytesOfTenth int64
	all := []*contender{whole.building("whole graph", new(int64)), tenth.building("a tenth", &bytesOfTenth)}
	err = x.race(ctx, race{title: "Building the index", cases: singles(1), contenders: all})
	if errors.Is(err, pipeline.ErrNoIndex) {
		x.note("%v", err)
		return nil
	}
	if err != nil {
		return err
	}
	x.figure(float64(whole.bare.Vertices)/float64(tenth.bare.Vertices), "vertices: whole graph ÷ a tenth")
	x.ratio("time to build", all[0], all[1])
	x.figure(bytes/float64(bytesOfTenth), "bytes of index: whole graph ÷ a tenth")
	return nil
}

// building returns a contender that builds an index, and records its size.
func (a *arena) building(name string, bytes *int64) *contender {
	r := a.random(indexStream)
	source, target := a.pick(r), a.pick(r)
	q := a.ask(source, target, a.heap.Bidirectional(source, target))
	return &contender{name: name, answer: func(ctx context.Context, _, _ int, w *watch) error {
		engine, err := a.indexedEngine(ctx, &q)
		if err != nil {
			return err
		}
		*bytes = engine.Index().Bytes
		return w.untimed(engine.Close)
	}}
}
