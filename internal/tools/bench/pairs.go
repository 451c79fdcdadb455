package bench

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// percentiles are the paper's three distances of a target.
var percentiles = []int{1, 50, 99}

func (a *arena) algorithm(v view, qs questions, algorithm algorithms.Algorithm, rule algorithms.Rule) *contender {
	name := algorithm.String()
	if rule != algorithms.RadiiRule {
		name += " " + rule.String()
	}
	return a.engineRoute(v.label(name), qs, pipeline.WithGraph(v.graph), pipeline.WithAlgorithm(algorithm), pipeline.WithRule(rule))
}

// pairs races the five algorithms at each percentile, on each view.
func (s *runner) pairs(ctx context.Context) error {
	trees, views, err := s.main.sourcesAndViews(ctx)
	if err != nil {
		return err
	}
	return s.withLibraries(ctx, []string{"gonum", "igraph"}, func(libraries []library) error {
		gains := make([][]float64, len(views))
		for _, percentile := range percentiles {
			autos, err := s.pairsAt(ctx, percentile, s.main.atPercentile(trees, percentile), views, libraries)
			if err != nil {
				return err
			}
			for i := range views {
				gains[i] = append(gains[i], autos[i])
			}
		}
		for i, v := range views {
			s.figure(stat.GeometricMean(gains[i], nil), "geometric mean of the percentiles: heap bidirectional ÷ %s", v.label("auto"))
		}
		return nil
	})
}

func (a *arena) sourcesAndViews(ctx context.Context) ([]tree, []view, error) {
	trees, err := a.sources(ctx)
	if err != nil {
		return nil, nil, err
	}
	views, err := a.allViews(ctx)
	return trees, views, err
}

// pairsAt returns the speed-up of auto over the heap, for each view.
func (s *runner) pairsAt(ctx context.Context, percentile int, qs questions, views []view, libraries []library) ([]float64, error) {
	a, what := s.main, percentileName(percentile)
	on := func(v view, algorithm algorithms.Algorithm) *contender {
		return a.algorithm(v, qs, algorithm, algorithms.RadiiRule)
	}
	heap := a.heapBidirectional(a.fileOrder(), qs)
	renumbered := a.heapBidirectional(a.engineOrder(), qs)
	all := []*contender{heap, renumbered, a.heapOneWay(qs)}
	for _, l := range libraries {
		all = append(all, a.libraryPair(l, qs))
	}
	sssp, et := on(views[0], algorithms.SSSP), on(views[0], algorithms.ET)
	all = append(all, sssp, et)
	type entry struct {
		own                  []*contender // the algorithms that use the view's bound
		twoSided, half, auto *contender
	}
	entries := make([]entry, len(views))
	for i, v := range views {
		e := &entries[i]
		twoSided := algorithms.BiDS
		if v.hasBound() {
			e.own = []*contender{on(v, algorithms.AStar)}
			twoSided = algorithms.BiDAStar
		}
		e.twoSided = on(v, twoSided)
		e.half = a.algorithm(v, qs, twoSided, algorithms.HalfRule)
		e.auto = on(v, algorithms.AutoAlgorithm)
		e.own = append(e.own, e.twoSided)
		all = append(all, e.own...)
		all = append(all, e.half, e.auto)
	}
	if err := s.race(ctx, race{title: what, cases: qs.cases(), contenders: all}); err != nil {
		return nil, err
	}
	var gains []float64
	bids := entries[0].twoSided
	s.ratio(what, et, bids)
	for _, e := range entries {
		s.ratio(what, sssp, e.twoSided)
		s.ratio(what, e.half, e.twoSided)
		best := fastestFirst(slices.Concat(e.own, []*contender{sssp, et, bids}))[0]
		s.ratio(what+", against the best algorithm", e.auto, best)
		s.ratio(what, heap, e.auto)
		s.ratio(what, renumbered, e.auto)
		gains = append(gains, heap.over(e.auto))
	}
	return gains, nil
}

// tinyRank is the greatest rank of a tiny query.
const tinyRank = 1 << 10

// ranks races the algorithms on targets whose Dijkstra rank doubles.
func (s *runner) ranks(ctx context.Context) error {
	a := s.main
	trees, views, err := a.sourcesAndViews(ctx)
	if err != nil {
		return err
	}
	smallest := slices.MinFunc(trees, func(a, b tree) int { return len(a.order) - len(b.order) })
	last := len(smallest.order) - 1
	chart := report.Chart{Name: "ranks", Title: "Time of a pair by Dijkstra rank", X: "rank of the target", Y: "seconds"}
	table := report.Table{Title: "The heap's time, and the speed-ups over it"}
	worst := make([]float64, len(views))
	for rank := 1; ; rank = min(2*rank, last) {
		qs := a.atRank(trees, func(*tree) int { return rank })
		heap := a.heapBidirectional(a.fileOrder(), qs)
		all := []*contender{heap, a.algorithm(views[0], qs, algorithms.ET, algorithms.RadiiRule)}
		var autos []*contender
		for _, v := range views {
			if v.hasBound() {
				all = append(all, a.algorithm(v, qs, algorithms.AStar, algorithms.RadiiRule))
			}
			autos = append(autos, a.algorithm(v, qs, algorithms.AutoAlgorithm, algorithms.RadiiRule))
		}
		all = append(all, autos...)
		if err := s.race(ctx, race{cases: qs.cases(), contenders: all}); err != nil {
			return fmt.Errorf("rank %d: %w", rank, err)
		}
		row := report.Row{Name: fmt.Sprint("rank ", rank), Values: []float64{heap.seconds()}}
		table.Columns = []string{report.Seconds}
		chart.Add(heap.name, float64(rank), heap.seconds())
		for _, c := range all[1:] {
			table.Columns = append(table.Columns, c.name)
			row.Values = append(row.Values, heap.over(c))
			chart.Add(c.name, float64(rank), heap.seconds()*c.over(heap))
		}
		table.Rows = append(table.Rows, row)
		for i := 0; rank <= tinyRank && i < len(autos); i++ {
			worst[i] = max(worst[i], autos[i].over(heap))
		}
		if rank == last {
			break
		}
	}
	for i, v := range views {
		s.figure(worst[i], "worst rank up to %d: %s ÷ heap bidirectional", tinyRank, v.label("auto"))
	}
	s.Tables = append(s.Tables, table)
	s.Charts = append(s.Charts, chart)
	return nil
}
