package bench

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/loader"
)

// maxGAPBuckets bounds Δ from below, as GAP keeps a bucket for every Δ of distance.
const maxGAPBuckets = 1 << 22

// gapContenders returns GAP in each numbering, with its best Δ there. It returns
// none if GAP is not wanted or cannot hold the graph.
func (s *runner) gapContenders(ctx context.Context, folder string, trees []tree) ([]*contender, error) {
	if s.GAP == "" {
		return nil, nil
	}
	var farthest float64
	for _, t := range trees {
		farthest = max(farthest, t.farthest())
	}
	profile := &s.main.bare.Profile
	longest := farthest + profile.Weights.Max
	if profile.Weights.Fractional || longest >= peer.GAPLimit {
		s.note("GAP is left out: it needs whole weights and distances below 2^30; try --weights uniform")
		return nil, nil
	}
	least := max(int(longest/maxGAPBuckets), 1)
	start := max(int(profile.InitialBucketWidth), least)
	most := max(int(farthest), least)

	var contenders []*contender
	for i, n := range []*numbering{s.main.fileOrder(), s.main.engineOrder()} {
		file := filepath.Join(folder, fmt.Sprint(i, ".wsg"))
		if err := loader.Save(ctx, file, wrap(n.graph)); err != nil {
			return nil, err
		}
		gap := numberedGAP{peer.GAP{Program: s.GAP, File: file, Threads: s.Workers}, n}
		times, best, err := climb(start, least, most, func(delta int) (time.Duration, error) {
			return gap.betterOfTwo(ctx, &trees[0], delta)
		})
		if err != nil {
			return nil, err
		}
		sweep := report.Table{Title: "GAP's Δ, from the first source" + n.suffix, Columns: []string{report.Seconds}}
		for _, delta := range slices.Sorted(maps.Keys(times)) {
			sweep.Add(fmt.Sprint("Δ ", delta), times[delta].Seconds())
		}
		s.Tables = append(s.Tables, sweep)
		contenders = append(contenders, gap.contender(trees, best))
	}
	return contenders, nil
}

// numberedGAP is GAP on a file in some numbering.
type numberedGAP struct {
	peer.GAP
	*numbering
}

func (g numberedGAP) run(ctx context.Context, t *tree, delta int, verify bool) (time.Duration, error) {
	r, err := g.SSSP(ctx, g.numbers[t.source()], delta, verify)
	switch {
	case err != nil:
		return 0, err
	case r.Reached != len(t.order):
		return 0, fmt.Errorf("%w: it reaches %d vertices, and heap Dijkstra %d", ErrWrongAnswer, r.Reached, len(t.order))
	case verify && !r.Verified:
		return 0, fmt.Errorf("%w: its own verifier disagrees with it", ErrWrongAnswer)
	}
	return r.Took, nil
}

// betterOfTwo keeps one slow run from hiding the best Δ.
func (g numberedGAP) betterOfTwo(ctx context.Context, t *tree, delta int) (time.Duration, error) {
	first, err := g.run(ctx, t, delta, false)
	if err != nil {
		return 0, err
	}
	second, err := g.run(ctx, t, delta, false)
	return min(first, second), err
}

// contender has GAP verify its first run from each source.
func (g numberedGAP) contender(trees []tree, delta int) *contender {
	verified := make([]bool, len(trees))
	return &contender{name: fmt.Sprintf("GAP%s, Δ %d", g.suffix, delta), answer: func(ctx context.Context, c, _ int, w *watch) error {
		took, err := g.run(ctx, &trees[c], delta, !verified[c])
		verified[c] = true
		w.report(took)
		return err
	}}
}

// climb looks for the best Δ from least to about most. It doubles Δ from start,
// and then halves it. One slow step may be noise, so it goes on until three steps
// have not improved on the best, or the second takes twice as long.
func climb(start, least, most int, try func(delta int) (time.Duration, error)) (times map[int]time.Duration, best int, err error) {
	times = map[int]time.Duration{}
	best = start
	times[start], err = try(start)
	if err != nil {
		return nil, 0, err
	}
	inRange := func(delta int) bool { return least <= delta && delta/2 <= most && delta < peer.GAPLimit }
	double := func(delta int) int { return 2 * delta }
	halve := func(delta int) int { return delta / 2 }
	for _, step := range []func(int) int{double, halve} {
		worse := 0
		for delta := step(start); worse < 3 && inRange(delta); delta = step(delta) {
			times[delta], err = try(delta)
			if err != nil {
				return nil, 0, err
			}
			if times[delta] < times[best] {
				best = delta
				worse = 0
				continue
			}
			worse++
			if worse == 2 && times[delta] > 2*times[best] {
				break
			}
		}
	}
	return times, best, nil
}
