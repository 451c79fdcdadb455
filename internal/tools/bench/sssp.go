package bench

import (
	"context"
	"fmt"
	"slices"
)

// sssp races the engine against every peer, from a source to all vertices.
func (s *runner) sssp(ctx context.Context) error {
	a := s.main
	trees, err := a.sources(ctx)
	if err != nil {
		return err
	}
	peers := []*contender{a.heapSSSP(a.fileOrder(), trees), a.heapSSSP(a.engineOrder(), trees)}
	return inTemporaryFolder(func(folder string) error {
		gaps, err := s.gapContenders(ctx, folder, trees)
		if err != nil {
			return fmt.Errorf("GAP: %w", err)
		}
		return s.raceSSSP(ctx, trees, append(peers, gaps...))
	})
}

// raceSSSP adds the libraries and the engine to the peers, and races them all.
func (s *runner) raceSSSP(ctx context.Context, trees []tree, peers []*contender) error {
	a := s.main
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
