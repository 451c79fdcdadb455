package coordinator

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// nextOrder gives each search its step, and reports whether there is anything to do.
func (c *Coordinator) nextOrder() bool {
	steps := c.order.Steps
	working := len(c.order.Walks) > 0
	cheapest := inf
	for i := range c.searches {
		s := &c.searches[i]
		working = working || s.open > 0
		if s.open > 0 && s.canGrow() {
			cheapest = min(cheapest, s.cost())
		}
	}
	if !working && c.task.KeepLabels && steps[0].Action != messages.Export {
		for i := range steps {
			steps[i].Action = messages.Export
		}
		return true
	}
	for i := range c.searches {
		s := &c.searches[i]
		action := c.nextAction(s, steps[i].Action, cheapest)
		steps[i] = messages.Step{Action: action, Stop: s.stop, MuMax: s.muMax, Radius: s.radius, Floor: s.floor, Rho: s.pace.Rank()}
		switch action {
		case messages.Grow:
			theta, quota := s.pace.Next(s.level, s.last.RhoKey)
			steps[i].Theta = min(theta, max(s.level, s.likelyStop))
			steps[i].Quota = quota
		case messages.Publish:
			s.denseSteps++
			c.local.DenseLabels = resize(c.local.DenseLabels, int(c.task.VertexLimit))
		}
	}
	if c.task.Rule == algorithms.HalfRule {
		shareTheta(steps)
	}
	return working
}

func (c *Coordinator) nextAction(s *search, last messages.Action, cheapest float64) messages.Action {
	switch {
	case s.open == 0 && s.walks == 0 && !c.task.KeepLabels:
		return messages.Retire
	case s.open == 0:
		return messages.Wait
	case last == messages.Publish:
		return messages.Pull
	case c.wantsDenseStep(s, last):
		return messages.Publish
	case s.canGrow() && (c.task.Rule == algorithms.HalfRule || s.cost() <= cheapest*c.tolerance()):
		return messages.Grow
	}
	return messages.Wait
}

// startingWork is what a search counts as having done before it begins, so that
// its number of pairs ranks it from the first round.
const startingWork = 16

// cost ranks the searches: under the radii rule, the cheapest grow. Any order gives
// the right answers. This one balances the two sides of a pair, turns a star into
// nearly one search from its centre, and grows a clique evenly.
func (s *search) cost() float64 { return float64(s.work+startingWork) / float64(s.open*s.open) }

// A search also grows if it costs only this many times as much as the cheapest,
// which makes for fewer and fuller rounds. A side that has a core of its own gains
// nothing by waiting, so it is allowed more.
const (
	costTolerance           = 1.25
	concurrentCostTolerance = 2
)

func (c *Coordinator) tolerance() float64 {
	if c.concurrentSides {
		return concurrentCostTolerance
	}
	return costTolerance
}

// shareTheta gives every search the same threshold, as the paper does.
func shareTheta(steps []messages.Step) {
	theta := inf
	for i := range steps {
		if steps[i].Action == messages.Grow {
			theta = min(theta, steps[i].Theta)
		}
	}
	for i := range steps {
		steps[i].Theta = theta
	}
}

// A dense step visits every vertex, so each of these keeps it from a search that
// would not repay that.
const (
	// maxDenseSteps bounds the loss on a graph where they fail to settle much.
	maxDenseSteps = 6
	// minDenseDegree is the arcs for each vertex below which a pull saves too few.
	minDenseDegree = 4
	// A search must have done one unit of work for every verticesPerWork vertices, so
	// that a short query never pays for the whole graph.
	verticesPerWork = 8
	// A frontier is dense if it has an entry for every verticesPerEntry vertices.
	verticesPerEntry = 16
)

// wantsDenseStep reports whether a search should publish. Only a one-sided search
// with no potential does, since the others seldom cover much of the graph.
func (c *Coordinator) wantsDenseStep(s *search, last messages.Action) bool {
	task := c.task
	possible := c.order.Local != nil && len(task.Pairs) == 0 && !c.hasPotential()
	if !possible || task.Off&algorithms.DenseRounds != 0 || s.denseSteps == maxDenseSteps {
		return false
	}
	vertices := int(task.VertexLimit)
	// After a pull, and under Bellman-Ford, the frontier is vertices and not deferred arcs.
	if last == messages.Pull || task.Stepper == algorithms.BellmanFord {
		return verticesPerEntry*s.last.Queued > vertices
	}
	mostArcsDeferred := 2*s.last.Deferred > task.Arcs
	highDegree := task.Arcs > minDenseDegree*vertices
	passIsPaidFor := verticesPerWork*s.work > vertices
	return mostArcsDeferred && highDegree && passIsPaidFor
}
