package bench

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// A pattern is a query graph. Each link goes from a lower end to a higher one.
type pattern struct {
	name  string
	ends  int
	links [][2]int
}

// The numbers of ends in the paper's patterns, and in the large ones.
const fewEnds, manyEnds = 6, 30

// patterns returns the paper's eight on six ends, then two large ones.
func patterns(r *rand.Rand) []pattern {
	random := func(ends, pairs int) [][2]int {
		links := clique(ends)
		r.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
		return links[:pairs]
	}
	return []pattern{
		{"star", fewEnds, [][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}},
		{"chain", fewEnds, [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}}},
		{"fork", fewEnds, [][2]int{{0, 1}, {1, 2}, {2, 3}, {2, 4}, {2, 5}}},
		{"clique", fewEnds, clique(fewEnds)},
		{"bipartite", fewEnds, [][2]int{{0, 3}, {0, 4}, {0, 5}, {1, 3}, {1, 4}, {1, 5}, {2, 3}, {2, 4}, {2, 5}}},
		{"separate", fewEnds, [][2]int{{0, 1}, {2, 3}, {4, 5}}},
		{"random", fewEnds, random(fewEnds, 7)},
		{"diamond", fewEnds, [][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {1, 5}, {2, 5}, {3, 5}, {4, 5}}},
		{"30 ends, 100 pairs", manyEnds, random(manyEnds, 100)},
		{"30 ends, 300 pairs", manyEnds, random(manyEnds, 300)},
	}
}

func clique(ends int) (links [][2]int) {
	for i := range ends {
		for j := i + 1; j < ends; j++ {
			links = append(links, [2]int{i, j})
		}
	}
	return links
}

func (a *arena) pickMany(r *rand.Rand, n int) []uint32 {
	vertices := make([]uint32, n)
	for i := range vertices {
		vertices[i] = a.pick(r)
	}
	return vertices
}

// solve returns the questions from one source, by whichever heap search is the
// quicker: among hubs, that from both ends touches almost nothing.
func (a *arena) solve(source uint32, targets []uint32) (list []question) {
	if a.bare.Profile.Hubs {
		for _, target := range targets {
			list = append(list, a.ask(source, target, a.heap.Bidirectional(source, target)))
		}
		return list
	}
	a.heap.SSSP(source, func(distances []float64) {
		for _, target := range targets {
			list = append(list, a.ask(source, target, distances[target]))
		}
	})
	return list
}

// solveClique draws some ends, and returns the question of every link among them.
func (a *arena) solveClique(ctx context.Context, r *rand.Rand, n int) map[[2]int]question {
	ends := a.pickMany(r, n)
	solved := map[[2]int]question{}
	for i := 0; i < n-1 && ctx.Err() == nil; i++ {
		for j, q := range a.solve(ends[i], ends[i+1:]) {
			solved[[2]int{i, i + 1 + j}] = q
		}
	}
	return solved
}

func (s *runner) partAndViews(ctx context.Context) (*arena, []view, error) {
	a, err := s.partOfMain(ctx)
	if err != nil {
		return nil, nil, err
	}
	views, err := a.allViews(ctx)
	return a, views, err
}

// batches races the five methods on each pattern, on each view.
func (s *runner) batches(ctx context.Context) error {
	a, views, err := s.partAndViews(ctx)
	if err != nil {
		return err
	}
	r := a.random(batchStream)
	all := patterns(r)
	solved := map[int][]map[[2]int]question{manyEnds: {a.solveClique(ctx, r, manyEnds)}} // by ends, then case
	for range s.Sources {
		solved[fewEnds] = append(solved[fewEnds], a.solveClique(ctx, r, fewEnds))
	}
	for _, v := range views {
		table := report.Table{Title: "The time of auto, and each method's time ÷ the best of the five (" + v.name + ")"}
		for _, p := range all {
			qs := make(questions, len(solved[p.ends]))
			for c := range qs {
				for _, link := range p.links {
					qs[c] = append(qs[c], solved[p.ends][c][link])
				}
			}
			if err := s.batch(ctx, a, v, p, qs, &table); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
		worst := table.Greatest(1)
		s.figure(worst.Values[1], "worst pattern, %s: auto ÷ the best method (%s)", v.name, worst.Name)
		s.Tables = append(s.Tables, table)
	}
	return nil
}

// batch adds the row of one pattern to the table.
func (s *runner) batch(ctx context.Context, a *arena, v view, p pattern, qs questions, table *report.Table) error {
	var methods []*contender // by algorithms.Method
	for m := range algorithms.PlainSSSP + 1 {
		methods = append(methods, a.engineBatch(m.String(), qs, pipeline.WithGraph(v.graph), pipeline.WithMethod(m)))
	}
	if err := s.race(ctx, race{cases: singles(len(qs)), contenders: methods, impatient: p.ends == manyEnds}); err != nil {
		return err
	}
	best := fastestFirst(methods[1:])[0]
	what := p.name + ", " + v.name
	row := report.Row{Name: p.name, Values: []float64{methods[algorithms.AutoMethod].seconds()}}
	table.Columns = []string{report.Seconds}
	for _, m := range methods {
		table.Columns = append(table.Columns, m.name)
		row.Values = append(row.Values, m.over(best))
		if m.cutOff {
			s.note("%s: %s was cut off, so its figure is a lower bound", what, m.name)
		}
	}
	table.Rows = append(table.Rows, row)
	if p.name == "clique" {
		s.ratio(what, methods[algorithms.Plain], methods[algorithms.MultiBiDS])
		s.ratio(what+", the best other method", fastestFirst(methods[algorithms.Plain:])[0], methods[algorithms.MultiBiDS])
	}
	return nil
}

// matrix races one call of Matrix against a heap SSSP from each source.
func (s *runner) matrix(ctx context.Context) error {
	a, views, err := s.partAndViews(ctx)
	if err != nil {
		return err
	}
	r := a.random(matrixStream)
	n := s.MatrixSize
	sources, targets := a.pickMany(r, n), a.pickMany(r, n)
	var cells []question // row by row; the heap runs first, and its answers are the reference
	all := []*contender{{name: fmt.Sprint(n, " heap runs"), answer: func(ctx context.Context, _, _ int, _ *watch) error {
		cells = cells[:0]
		for i := 0; i < n && ctx.Err() == nil; i++ {
			a.heap.SSSP(sources[i], func(distances []float64) {
				for _, target := range targets {
					cells = append(cells, a.ask(sources[i], target, distances[target]))
				}
			})
		}
		return ctx.Err()
	}}}
	rows, columns := a.vertices(sources), a.vertices(targets)
	for _, v := range views {
		all = append(all, &contender{name: v.label("matrix"), answer: func(ctx context.Context, _, _ int, w *watch) error {
			m, err := a.engine.Matrix(ctx, rows, columns, pipeline.WithGraph(v.graph))
			if err != nil {
				return err
			}
			return w.untimed(func() error { return a.checkList(cells, func(i int) float64 { return m.At(i/n, i%n).Distance }) })
		}})
	}
	what := fmt.Sprintf("%d × %[1]d matrix", n)
	if err := s.race(ctx, race{title: what, cases: singles(1), contenders: all}); err != nil {
		return err
	}
	for _, c := range all[1:] {
		s.ratio(what, all[0], c)
	}
	return nil
}

// short races the numbers of workers on one batch of many short pairs.
func (s *runner) short(ctx context.Context) error {
	const arcs = 512 // A target is where heap Dijkstra has got to after this many.
	a := s.main
	r := a.random(shortStream)
	list := make([]question, s.ShortPairs)
	for i := 0; i < len(list) && ctx.Err() == nil; i++ {
		source := a.pick(r)
		seen := 0
		a.heap.Visit(source, func(v uint32, distance float64) bool {
			list[i] = a.ask(source, v, distance)
			seen += len(a.peer.Heads(v))
			return v == source || seen < arcs
		})
	}
	heap := a.heapBidirectional(a.fileOrder(), questions{list})
	one := heap.answer
	heap.answer = func(ctx context.Context, c, _ int, w *watch) (err error) {
		for i := 0; i < len(list) && err == nil; i++ {
			err = cmp.Or(one(ctx, c, i, w), ctx.Err())
		}
		return err
	}
	engines := s.byWorkers(func(name string, options ...pipeline.Option) *contender {
		return a.engineBatch(name, questions{list}, options...)
	})
	what := fmt.Sprint(len(list), " short pairs")
	if err := s.race(ctx, race{title: what, cases: singles(1), contenders: append([]*contender{heap}, engines...)}); err != nil {
		return err
	}
	s.ratio(what, heap, engines[len(engines)-1])
	for _, c := range engines[1:] {
		s.ratio(what, engines[0], c)
	}
	return nil
}
