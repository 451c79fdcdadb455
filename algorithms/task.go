package algorithms

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// Task is k searches and the pairs between them: what one run of the shards and
// the coordinator solves. Every algorithm and method is a way to fill one. The
// zero Task is ready to be filled, and filling it again reuses its memory. The
// vertices given to the methods that fill a Task must be in the planner's graph.
type Task sealed.Box[protocol.Task]

// policy is a row of the paper's table of Init, Prune and UpdateDistance. A
// vertex's key is its label plus the guide's potential.
//
//	one-sided  Init: the source.  Prune: key ≥ μ.          Update: at the target.
//	two-sided  Init: both ends.   Prune: key ≥ Rule.Stop.  Update: δ⁺(v) + δ⁻(v).
type policy struct {
	twoSided bool
	guide    protocol.Guide
	exhaust  bool // never prune
}

var policies = [...]policy{
	SSSP:     {exhaust: true},
	ET:       {},
	AStar:    {guide: protocol.Toward},
	BiDS:     {twoSided: true},
	BiDAStar: {twoSided: true, guide: protocol.Balanced},
}

// Pair fills the task with one question.
func (p *Planner) Pair(task *Task, source, target graph.Vertex) {
	p.pair(sealed.Open(task), index(source), index(target))
}

func (p *Planner) pair(t *protocol.Task, source, target uint32) {
	p.reset(t)
	policy := policies[p.algorithm]
	t.Exhaust = policy.exhaust
	aim(p.addSearch(t, source, false, policy), target)
	if !policy.twoSided {
		t.Goals = append(t.Goals, target)
		return
	}
	aim(p.addSearch(t, target, true, policy), source)
	t.Pairs = append(t.Pairs, protocol.Pair{A: 0, B: 1})
}

// Tree fills the task with one search from all the sources, at least one, which
// reaches every vertex that it can and keeps its labels. With several sources
// it keeps parents too, which tell the nearest.
func (p *Planner) Tree(task *Task, sources []graph.Vertex) {
	t := sealed.Open(task)
	p.reset(t)
	t.Exhaust, t.Keep, t.Paths = true, true, t.Paths || len(sources) > 1
	s := p.addSearch(t, index(sources[0]), false, policies[SSSP])
	for _, v := range sources[1:] {
		p.addRoot(t, s, index(v))
	}
}

// Nearest fills the task with a search for the k ≥ 1 nearest of the targets,
// which must be distinct, and at least one.
func (p *Planner) Nearest(task *Task, source graph.Vertex, targets []graph.Vertex, k int) {
	t := sealed.Open(task)
	p.reset(t)
	t.Nearest = k
	p.addSearch(t, index(source), false, policies[ET])
	for _, v := range targets {
		t.Goals = append(t.Goals, index(v))
	}
}

// Group fills the task with group i of a plan.
func (p *Planner) Group(task *Task, plan *Plan, i int) {
	t, pl := sealed.Open(task), sealed.Open(plan)
	group := pl.Groups[i]
	questions := pl.Questions[group.Start:group.End]
	root := pl.Nodes[questions[0].A]
	if group.Shape == protocol.Single {
		p.pair(t, root.Vertex, pl.Nodes[questions[0].B].Vertex)
		return
	}
	p.reset(t)
	if group.Shape == protocol.Multi {
		for _, q := range questions {
			t.Pairs = append(t.Pairs, protocol.Pair{A: p.searchAt(t, pl.Nodes[q.A]), B: p.searchAt(t, pl.Nodes[q.B])})
		}
		return
	}
	policy := policies[ET]
	if group.Shape == protocol.Aimed {
		policy = policies[AStar]
	}
	s := p.addSearch(t, root.Vertex, root.Backward, policy)
	for _, q := range questions {
		t.Goals = append(t.Goals, pl.Nodes[q.B].Vertex)
		aim(s, pl.Nodes[q.B].Vertex)
	}
}

// searchAt returns the number of a Multi-BiDS search, adding it if it is new.
func (p *Planner) searchAt(t *protocol.Task, node protocol.Node) uint32 {
	for i := range t.Searches {
		if s := &t.Searches[i]; s.Roots[0] == node.Vertex && s.Backward == node.Backward {
			return uint32(i)
		}
	}
	p.addSearch(t, node.Vertex, node.Backward, policies[BiDS])
	return uint32(len(t.Searches) - 1)
}

func (p *Planner) reset(t *protocol.Task) {
	*t = protocol.Task{Searches: t.Searches[:0], Pairs: t.Pairs[:0], Goals: t.Goals[:0], Policy: p.policy}
}

func (p *Planner) addSearch(t *protocol.Task, root uint32, backward bool, policy policy) *protocol.Search {
	n := len(t.Searches)
	t.Searches = slices.Grow(t.Searches, 1)[:n+1]
	s := &t.Searches[n]
	*s = protocol.Search{Roots: s.Roots[:0], Aims: s.Aims[:0], Backward: backward, Guide: policy.guide}
	switch {
	case policy.guide != protocol.Blind: // Weight order is not reduced-weight order.
	case Stepper(t.Stepper) == BellmanFord:
	case policy.twoSided:
		s.Lazy = 0.5
	default:
		s.Lazy = 1
	}
	p.addRoot(t, s, root)
	return s
}

func (p *Planner) addRoot(t *protocol.Task, s *protocol.Search, root uint32) {
	s.Roots = append(s.Roots, root)
	c := p.graph.Component(root)
	t.Span = max(t.Span, p.graph.Components[c]+uint32(p.graph.ComponentSize(c)))
}

func aim(s *protocol.Search, at uint32) {
	if s.Guide != protocol.Blind {
		s.Aims = append(s.Aims, at)
	}
}

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }
