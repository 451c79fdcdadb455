package coordinator

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// judge closes the questions that are final, and sets each search's bounds
// from those that are still open.
func (c *Coordinator) judge() {
	c.order.Closed = c.order.Closed[:0]
	if len(c.task.Pairs) == 0 {
		c.judgeGoals(&c.searches[0])
	} else {
		c.judgePairs()
	}
}

func (c *Coordinator) judgePairs() {
	for i := range c.searches {
		s := &c.searches[i]
		s.open, s.stop, s.enough, s.muMax = 0, 0, 0, 0
	}
	open := c.open[:0]
	for _, i := range c.open {
		pair := c.task.Pairs[i]
		a, b, mu := &c.searches[pair.A], &c.searches[pair.B], c.padded(c.outcome.Answers[i].Distance)
		stopA, stopB := c.rule.Stop(mu, b.radius), c.rule.Stop(mu, a.radius)
		if a.radius >= stopA && b.radius >= stopB {
			c.order.Closed = append(c.order.Closed, i)
			c.startWalk(i, 0)
			c.startWalk(i, 1)
			continue
		}
		open = append(open, i)
		a.need(mu, stopA, c.rule.Stop(mu, b.level))
		b.need(mu, stopB, c.rule.Stop(mu, a.level))
	}
	c.open = open
}

// need widens a search's bounds to cover one more open pair.
func (s *search) need(mu, stop, enough float64) {
	s.open++
	if mu > s.muMax {
		s.muMax = mu
	}
	if stop > s.stop {
		s.stop = stop
	}
	if enough > s.enough {
		s.enough = enough
	}
}

// judgeGoals is early termination: a search is done when its radius reaches the
// last goal that it needs.
func (c *Coordinator) judgeGoals(s *search) {
	if s.open == 0 {
		return
	}
	t := c.task
	needed := t.Targets
	if t.Nearest > 0 {
		needed = min(needed, t.Nearest)
	}
	last := t.Limit
	if !t.Exhaust && t.Targets-c.unmet >= needed {
		last = c.rankedGoal(needed)
	}
	s.stop = c.padded(last)
	s.enough, s.muMax = s.stop, s.stop
	if s.radius < s.stop {
		return
	}
	s.open = 0
	for i := range t.Targets {
		if a := &c.outcome.Answers[i]; a.Distance > last {
			a.Meeting = messages.None
		}
		c.order.Closed = append(c.order.Closed, uint32(i))
		c.startWalk(uint32(i), 0)
	}
}

// rankedGoal returns the k-th least μ.
func (c *Coordinator) rankedGoal(k int) float64 {
	c.ranked = c.ranked[:0]
	for i := range c.outcome.Answers {
		if a := &c.outcome.Answers[i]; a.Meeting != messages.None {
			c.ranked = append(c.ranked, a.Distance)
		}
	}
	if k == len(c.ranked) {
		return slices.Max(c.ranked)
	}
	slices.Sort(c.ranked)
	return c.ranked[k-1]
}

// padded adds a margin to a μ so large that the rounding in a guided search's
// keys could hide a path shorter by 1, or so small that halving it rounds.
func (c *Coordinator) padded(mu float64) float64 {
	switch {
	case mu > 1<<44 && c.task.Searches[0].Potential != algorithms.NoPotential:
		return mu * (1 + 1.0/(1<<46))
	case mu > 0 && mu < 0x1p-1021:
		return mu + 4*math.SmallestNonzeroFloat64
	}
	return mu
}
