package bench

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/loader"
)

// sssp races the engine against every peer, from a source to all vertices.
func (s *runner) sssp(ctx context.Context) error {
	a := s.main
	trees, err := a.sources(ctx)
	if err != nil {
		return err
	}
	peers := []*contender{a.heapSSSP(trees)}
	if s.GAP != "" {
		folder, err := os.MkdirTemp("", "ppsp-bench")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(folder) }()
		gap, err := s.gap(ctx, folder, trees)
		if err != nil {
			return fmt.Errorf("GAP: %w", err)
		}
		if gap != nil {
			peers = append(peers, gap)
		}
	}
	return s.withLibraries(ctx, []string{"gonum", "scipy", "igraph"}, func(libraries []library) error {
		for _, l := range libraries {
			peers = append(peers, a.librarySSSP(l, trees))
		}
		w := a.workload(trees, everywhere)
		engines := s.byWorkers(w.engine)
		if err := s.race(ctx, race{title: w.name, cases: w.cases, contenders: slices.Concat(peers, engines)}); err != nil {
			return err
		}
		all := engines[len(engines)-1]
		for _, other := range slices.Concat(peers, engines[:len(engines)-1]) {
			s.ratio(w.name, other, all)
		}
		return nil
	})
}

// gap returns GAP with its best Δ, or nil if it cannot hold the graph.
func (s *runner) gap(ctx context.Context, folder string, trees []tree) (*contender, error) {
	numbered := *s.main.bare
	var farthest float64
	for _, t := range trees {
		farthest = max(farthest, t.distances[t.order[len(t.order)-1]])
	}
	if weights := numbered.Profile.Weights; weights.Fractional || farthest+weights.Max >= peer.GAPLimit {
		s.note("GAP is left out: it needs whole weights and distances below 2^30; try --weights uniform")
		return nil, nil
	}
	numbered.IDs = ids.Table{Count: numbered.Vertices} // Each id is the position.
	gap := peer.GAP{Program: s.GAP, File: filepath.Join(folder, "graph.wsg"), Threads: s.Workers}
	if err := loader.Save(ctx, gap.File, wrap(&numbered)); err != nil {
		return nil, err
	}
	run := func(ctx context.Context, t *tree, delta int, verify bool) (time.Duration, error) {
		r, err := gap.SSSP(ctx, t.source(), delta, verify)
		switch {
		case err != nil:
		case r.Reached != len(t.order):
			err = fmt.Errorf("%w: it reaches %d vertices, and heap Dijkstra %d", ErrWrongAnswer, r.Reached, len(t.order))
		case verify && !r.Verified:
			err = fmt.Errorf("%w: its own verifier disagrees with it", ErrWrongAnswer)
		}
		return r.Took, err
	}

	// GAP keeps a bucket for every Δ of distance, which bounds Δ from below.
	least := max(int((farthest+numbered.Profile.Weights.Max)/(1<<22)), 1)
	times, best, err := climb(max(int(numbered.Profile.Grain), least), least, max(int(farthest), least),
		func(delta int) (time.Duration, error) { // One slow run must not hide the best Δ.
			first, err := run(ctx, &trees[0], delta, false)
			if err != nil {
				return 0, err
			}
			second, err := run(ctx, &trees[0], delta, false)
			return min(first, second), err
		})
	if err != nil {
		return nil, err
	}
	sweep := report.Table{Title: "GAP's Δ, from the first source", Columns: []string{report.Seconds}}
	for _, delta := range slices.Sorted(maps.Keys(times)) {
		sweep.Rows = append(sweep.Rows, report.Row{Name: fmt.Sprint("Δ ", delta), Values: []float64{times[delta].Seconds()}})
	}
	s.Tables = append(s.Tables, sweep)

	verified := make([]bool, len(trees))
	return &contender{name: fmt.Sprint("GAP, Δ ", best), answer: func(ctx context.Context, c, _ int, w *watch) error {
		took, err := run(ctx, &trees[c], best, !verified[c])
		verified[c] = true
		w.report(took)
		return err
	}}, nil
}

// climb doubles Δ from start, and then halves it, each until three steps have
// not improved on the best, or the second takes twice as long. One may be noise.
func climb(start, least, most int, try func(delta int) (time.Duration, error)) (times map[int]time.Duration, best int, err error) {
	times, best = map[int]time.Duration{}, start
	if times[start], err = try(start); err != nil {
		return nil, 0, err
	}
	for _, step := range []func(int) int{func(d int) int { return 2 * d }, func(d int) int { return d / 2 }} {
		for delta, worse := step(start), 0; worse < 3 && least <= delta && delta/2 <= most && delta < peer.GAPLimit; delta = step(delta) {
			if times[delta], err = try(delta); err != nil {
				return nil, 0, err
			}
			if worse++; times[delta] < times[best] {
				best, worse = delta, 0
			} else if worse == 2 && times[delta] > 2*times[best] {
				break
			}
		}
	}
	return times, best, nil
}
