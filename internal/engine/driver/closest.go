package driver

import (
	"context"
	"math"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// sampledBalls is how many searches measure what the limit lets a search reach.
const sampledBalls = 4

// Closest is a solver.Closest without an index. It runs a small search from each
// source, which stops at its k-th target, or else one from each target, which stops
// at the limit: whichever reaches fewer vertices in all.
//
// A task of the sharded search takes time for each of its pairs, so these searches
// are plain ones, a core each.
type Closest struct {
	search   *Search
	targets  *solver.Ends
	goals    goals // of the targets
	k        int
	backward bool
	// ball is the vertices that a search reaches within the limit, once that is known.
	ball float64
}

// Closest prepares to find the k nearest targets of any sources; see solver.CloseFinder.
func (s *Search) Closest(targets *solver.Ends, k int, backward bool) *Closest {
	return &Closest{search: s, targets: targets, k: k, backward: backward}
}

// Trees returns the work for so many sources, in searches of the whole graph.
func (c *Closest) Trees(ctx context.Context, sources int) (float64, error) {
	fromSources, fromTargets, err := c.reach(ctx, sources)
	return min(fromSources, fromTargets) / float64(c.search.layout.Vertices), err
}

// reach returns how many vertices the searches would scan from either side.
func (c *Closest) reach(ctx context.Context, sources int) (fromSources, fromTargets float64, err error) {
	if c.ball == 0 {
		err = c.measureBall(ctx, min(sampledBalls, sources/sampledBalls, c.targets.Len()))
	}
	targets := float64(c.targets.Len())
	toKth := float64(c.search.layout.Vertices) * float64(c.k) / targets
	return float64(sources) * min(c.ball, toKth), targets * c.ball, err
}

func (c *Closest) measureBall(ctx context.Context, samples int) error {
	if samples == 0 || math.IsInf(c.search.config.Options.Limit, 1) {
		c.ball = float64(c.search.layout.Vertices)
		return nil
	}
	roots := solver.NewEnds(samples)
	for i := range samples {
		roots.Add(c.targets.At(i * c.targets.Len() / samples)...)
	}
	counts, err := c.searchFrom(ctx, roots, !c.backward, goals{}, 1, func(int, []solver.Match) {})
	c.ball = max(float64(counts.Scanned)/float64(samples), 1)
	return err
}

// Rows implements solver.Closest.
func (c *Closest) Rows(ctx context.Context, sources *solver.Ends) ([][]solver.Match, error) {
	fromSources, fromTargets, err := c.reach(ctx, sources.Len())
	if err != nil {
		return nil, err
	}
	lists := solver.NewShortlists(sources.Len(), c.k)
	var counts coordinator.Counts
	if fromSources <= fromTargets {
		if c.goals.at == nil {
			c.goals = newGoals(c.targets)
		}
		counts, err = c.searchFrom(ctx, sources, c.backward, c.goals, c.k, func(source int, found []solver.Match) {
			for _, m := range found {
				lists.Add(source, m)
			}
		})
	} else {
		var adding sync.Mutex
		counts, err = c.searchFrom(ctx, c.targets, !c.backward, newGoals(sources), sources.Len(), func(target int, found []solver.Match) {
			adding.Lock()
			defer adding.Unlock()
			for _, m := range found {
				lists.Add(m.Target, solver.Match{Target: target, Distance: m.Distance, Length: m.Length})
			}
		})
	}
	c.search.account(algorithms.ET.String(), counts)
	return lists.Rows(), err
}

// searchFrom finds the k nearest goals of each root, on all the workers that are free.
func (c *Closest) searchFrom(ctx context.Context, roots *solver.Ends, backward bool, wanted goals, k int, use func(root int, found []solver.Match)) (coordinator.Counts, error) {
	s := c.search
	team := s.driver.pool.Team(min(s.config.Workers, roots.Len()))
	bytes := s.bytesFor(team.Size())
	var counts coordinator.Counts
	if err := s.driver.memory.Acquire(ctx, bytes); err != nil {
		return counts, err
	}
	defer s.driver.memory.Release(bytes)
	members := make([]*goalSearch, team.Size())
	err := team.EachAlike(ctx, roots.Len(), func(member, root int) error {
		if members[member] == nil {
			members[member] = newGoalSearch(s, backward, wanted)
		}
		found, err := members[member].run(ctx, roots.At(root), k)
		use(root, found)
		return err
	})
	for _, m := range members {
		if m != nil {
			counts.Add(m.counts)
			m.release()
		}
	}
	return counts, err
}
