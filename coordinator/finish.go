package coordinator

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// closeFinished closes the questions that are final, and sets each search's bounds
// from those that are still open.
func (c *Coordinator) closeFinished() {
	c.order.Closed = c.order.Closed[:0]
	if len(c.task.Pairs) == 0 {
		c.closeFinishedTargets(&c.searches[0])
	} else {
		c.closeFinishedPairs()
	}
}

func (c *Coordinator) closeFinishedPairs() {
	for i := range c.searches {
		s := &c.searches[i]
		s.open = 0
		s.stop = 0
		s.likelyStop = 0
		s.muMax = 0
	}
	rule := c.task.Rule
	stillOpen := c.openPairs[:0]
	for _, i := range c.openPairs {
		pair := c.task.Pairs[i]
		a, b := &c.searches[pair.A], &c.searches[pair.B]
		mu := c.withMargin(c.outcome.Answers[i].Distance)
		stopA, stopB := rule.Stop(mu, b.radius), rule.Stop(mu, a.radius)
		if a.radius >= stopA && b.radius >= stopB {
			c.order.Closed = append(c.order.Closed, i)
			c.startWalk(i, 0)
			c.startWalk(i, 1)
			continue
		}
		stillOpen = append(stillOpen, i)
		a.addOpenPair(mu, stopA, rule.Stop(mu, b.level))
		b.addOpenPair(mu, stopB, rule.Stop(mu, a.level))
	}
	c.openPairs = stillOpen
}

// addOpenPair widens a search's bounds to cover one more pair.
func (s *search) addOpenPair(mu, stop, likelyStop float64) {
	s.open++
	s.muMax = max(s.muMax, mu)
	s.stop = max(s.stop, stop)
	s.likelyStop = max(s.likelyStop, likelyStop)
}

// closeFinishedTargets is the paper's early termination: a one-sided search is done
// when its radius gets to the farthest target that it needs.
func (c *Coordinator) closeFinishedTargets(s *search) {
	if s.open == 0 {
		return
	}
	task := c.task
	needed := task.Targets
	if task.Nearest > 0 {
		needed = min(needed, task.Nearest)
	}
	farthest := task.Limit
	if !task.Exhaust && c.reached >= needed {
		farthest = c.kthNearest(needed)
	}
	s.stop = c.withMargin(farthest)
	s.likelyStop = s.stop
	s.muMax = s.stop
	if s.radius < s.stop {
		return
	}
	s.open = 0
	for i := range uint32(task.Targets) {
		// Beyond the radius a distance is not final, so it is no answer.
		if answer := &c.outcome.Answers[i]; answer.Distance > farthest {
			answer.Meeting = messages.None
		}
		c.order.Closed = append(c.order.Closed, i)
		c.startWalk(i, 0)
	}
}

// kthNearest returns the k-th least μ of the targets that have a path, or 0 for k = 0.
func (c *Coordinator) kthNearest(k int) float64 {
	if k == 0 {
		return 0
	}
	c.ranked = c.ranked[:0]
	for i := range c.outcome.Answers {
		if answer := &c.outcome.Answers[i]; answer.Meeting != messages.None {
			c.ranked = append(c.ranked, answer.Distance)
		}
	}
	if k == len(c.ranked) {
		return slices.Max(c.ranked)
	}
	slices.Sort(c.ranked)
	return c.ranked[k-1]
}

const (
	// Whole distances are exact below 2⁵², but a potential is computed with floats, and
	// may be a few units in the last place too high. From largeMu up that could hide a
	// path shorter by 1, so a search goes further by roundingMargin, which is 64 units.
	largeMu        = 1 << 44
	roundingMargin = 1.0 / (1 << 46)

	// Below tinyMu, halving a number rounds it, and half of the least one is 0.
	tinyMu     = 0x1p-1021
	tinyMargin = 4 * math.SmallestNonzeroFloat64
)

// withMargin returns the bound that a search must pass to be sure of μ.
func (c *Coordinator) withMargin(mu float64) float64 {
	switch {
	case mu > largeMu && c.hasPotential():
		return mu * (1 + roundingMargin)
	case mu > 0 && mu < tinyMu:
		return mu + tinyMargin
	}
	return mu
}

// hasPotential reports whether the task's searches do. They all have the same kind.
func (c *Coordinator) hasPotential() bool {
	return c.task.Searches[0].Potential != algorithms.NoPotential
}
