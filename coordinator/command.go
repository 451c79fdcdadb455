package coordinator

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// command writes the next order, and reports whether there is anything to do.
func (c *Coordinator) command() bool {
	if c.apart {
		c.board.Bell.Store(false)
	}
	cheapest, working := inf, len(c.order.Walks) > 0
	for i := range c.searches {
		if s := &c.searches[i]; s.open > 0 {
			working = true
			if s.canGrow() {
				cheapest = min(cheapest, s.cost())
			}
		}
	}
	if !working && c.task.KeepLabels && c.order.Steps[0].Action != messages.Harvest {
		for i := range c.order.Steps {
			c.order.Steps[i].Action = messages.Harvest
		}
		return true
	}
	for i := range c.searches {
		s, step := &c.searches[i], &c.order.Steps[i]
		last := step.Action
		*step = messages.Step{Stop: s.stop, Bound: s.muMax, Radius: s.radius, Floor: s.floor, Rho: s.pace.Rank()}
		switch {
		case s.open == 0 && s.walks == 0 && !c.task.KeepLabels:
			step.Action = messages.Retire
		case s.open == 0:
		case last == messages.Publish:
			step.Action = messages.Pull
		case c.dense(s, last):
			step.Action = messages.Publish
			c.board.Labels = resize(c.board.Labels, int(c.task.VertexLimit))
			s.pulls++
		case s.canGrow() && (c.rule == algorithms.HalfRule || s.cost() <= cheapest*c.tolerance()):
			c.grow(i)
		}
	}
	if c.rule == algorithms.HalfRule {
		c.shareTheta()
	}
	return working
}

// tolerance lets searches of about the same cost grow in the same round, which
// makes for fewer and fuller rounds. A side with a core of its own seldom waits.
func (c *Coordinator) tolerance() float64 {
	if c.apart {
		return 2
	}
	return 1.25
}

func (s *search) canGrow() bool { return s.pending() < s.stop }

// cost ranks the searches for growth. Any order gives the right answers. This
// one balances the two sides of a pair, turns a star into nearly one search,
// and grows a clique evenly.
func (s *search) cost() float64 { return float64(s.work+16) / float64(s.open*s.open) }

func (c *Coordinator) grow(i int) {
	s, step := &c.searches[i], &c.order.Steps[i]
	step.Action, step.Level = messages.Grow, s.level
	step.Theta, step.Quota = s.pace.Next(s.level, s.RhoKey)
	step.Theta = min(step.Theta, max(s.level, s.enough))
	if len(c.searches) == 2 {
		step.Opposite = c.searches[1-i].level
	}
}

// shareTheta gives every search the same threshold, as the paper does.
func (c *Coordinator) shareTheta() {
	theta := inf
	for i := range c.order.Steps {
		if step := &c.order.Steps[i]; step.Action == messages.Grow {
			theta = min(theta, step.Theta)
		}
	}
	for i := range c.order.Steps {
		c.order.Steps[i].Theta = theta
	}
}

// maxPulls bounds the dense steps of a search, each of which visits every vertex.
const maxPulls = 6

// dense reports whether a search should take a dense step. The first needs a
// frontier with most of the arcs, and enough work done to pay for a pass over
// the vertices. More follow while each improves a fair share of the vertices.
func (c *Coordinator) dense(s *search, last messages.Action) bool {
	t := c.task
	if c.order.Board == nil || len(t.Pairs) > 0 || t.Searches[0].Potential != algorithms.NoPotential ||
		t.Off&algorithms.DenseRounds != 0 || s.pulls == maxPulls {
		return false
	}
	n := int(t.VertexLimit)
	if last == messages.Pull || t.Stepper == algorithms.BellmanFord {
		return 16*s.Queued > n
	}
	return 2*s.Deferred > t.Arcs && t.Arcs > 4*n && 8*s.work > n
}
