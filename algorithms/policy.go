package algorithms

import (
	"cmp"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// searchPolicy is a row of the paper's table of Init, Prune and UpdateDistance. A
// vertex's key is its label plus its potential.
//
//	one-sided  Init: the source.  Prune: key ≥ μ.          Update: at the target.
//	two-sided  Init: both ends.   Prune: key ≥ Rule.Stop.  Update: δ⁺(v) + δ⁻(v).
type searchPolicy struct {
	twoSided  bool
	potential PotentialKind
	exhaust   bool // never prune
}

var policies = [...]searchPolicy{
	SSSP:     {exhaust: true},
	ET:       {},
	AStar:    {potential: TargetPotential},
	BiDS:     {twoSided: true},
	BiDAStar: {twoSided: true, potential: BalancedPotential},
}

// Ends is a list of ends of questions, each of which is some seeds.
type Ends interface {
	Len() int
	At(i int) []Seed
}

// vertexEnds is a list of ends that are plain vertices.
type vertexEnds []Seed

func (e vertexEnds) Len() int        { return len(e) }
func (e vertexEnds) At(i int) []Seed { return e[i : i+1] }

func seedsOf(vertices ...graph.Vertex) []Seed {
	seeds := make([]Seed, len(vertices))
	for i, v := range vertices {
		seeds[i].Vertex = layout.Ref(v).Index()
	}
	return seeds
}

// Pair fills the task with one question. Like all vertices that are given to fill
// a task, the two must be in the planner's graph.
func (p *Planner) Pair(task *Task, source, target graph.Vertex) {
	p.PairOfEnds(task, seedsOf(source), seedsOf(target))
}

// PairOfEnds is Pair for two ends that each have a seed.
func (p *Planner) PairOfEnds(task *Task, source, target []Seed) {
	p.reset(task)
	policy := policies[p.algorithm]
	task.Exhaust = policy.exhaust
	p.addSearch(task, source, false, policy).headFor(target)
	if !policy.twoSided {
		task.addTarget(target)
		return
	}
	p.addSearch(task, target, true, policy).headFor(source)
	task.Pairs = append(task.Pairs, Pair{A: 0, B: 1})
}

// Tree fills the task with one search from all the sources, at least one, which
// reaches every vertex that it can and keeps its labels. With several sources
// it keeps parents too, which tell the nearest.
func (p *Planner) Tree(task *Task, sources []graph.Vertex) {
	p.TreeOfEnd(task, seedsOf(sources...), false)
}

// TreeOfEnd is Tree for an end. With backward, the search runs against the arcs.
func (p *Planner) TreeOfEnd(task *Task, root []Seed, backward bool) {
	p.reset(task)
	task.Exhaust = true
	task.KeepLabels = true
	task.Parents = task.Parents || len(root) > 1
	p.addSearch(task, root, backward, policies[SSSP])
}

// Nearest fills the task with a search for the k ≥ 1 nearest of the targets,
// which must be distinct, and at least one.
func (p *Planner) Nearest(task *Task, source graph.Vertex, targets []graph.Vertex, k int) {
	p.NearestOfEnds(task, seedsOf(source), vertexEnds(seedsOf(targets...)), k)
}

// NearestOfEnds is Nearest for ends, which need not be distinct.
func (p *Planner) NearestOfEnds(task *Task, source []Seed, targets Ends, k int) {
	p.reset(task)
	task.Nearest = k
	p.addSearch(task, source, false, policies[ET])
	for i := range targets.Len() {
		task.addTarget(targets.At(i))
	}
	task.sortGoals()
}

// Group fills the task with group i of a plan.
func (p *Planner) Group(task *Task, plan *Plan, i int) {
	group := plan.groups[i]
	questions := plan.questions[group.start:group.end]
	root := plan.nodes[questions[0].a]
	switch group.shape {
	case singleShape:
		p.PairOfEnds(task, root.seeds, plan.nodes[questions[0].b].seeds)
	case multiShape:
		p.multi(task, plan.nodes, questions)
	case starShape:
		p.star(task, plan.nodes, questions, policies[ET])
	case guidedStarShape:
		p.star(task, plan.nodes, questions, policies[AStar])
	}
}

// multi fills the task with Multi-BiDS: a search from every node.
func (p *Planner) multi(task *Task, nodes []node, questions []question) {
	p.reset(task)
	searched := make([]uint32, 0, maxMulti) // the node of each search
	searchAt := func(n uint32) uint32 {
		if i := slices.Index(searched, n); i >= 0 {
			return uint32(i)
		}
		searched = append(searched, n)
		p.addSearch(task, nodes[n].seeds, nodes[n].backward, policies[BiDS])
		return uint32(len(searched) - 1)
	}
	for _, q := range questions {
		task.Pairs = append(task.Pairs, Pair{A: searchAt(q.a), B: searchAt(q.b)})
	}
}

// star fills the task with one search, from the node that the questions share.
func (p *Planner) star(task *Task, nodes []node, questions []question, policy searchPolicy) {
	p.reset(task)
	root := nodes[questions[0].a]
	search := p.addSearch(task, root.seeds, root.backward, policy)
	for _, q := range questions {
		task.addTarget(nodes[q.b].seeds)
		search.headFor(nodes[q.b].seeds)
	}
	task.sortGoals()
}

func (p *Planner) reset(t *Task) {
	*t = Task{Searches: t.Searches[:0], Pairs: t.Pairs[:0], Goals: t.Goals[:0], Policy: p.policy}
}

// addSearch returns the new search, which is valid until the next is added.
func (p *Planner) addSearch(t *Task, roots []Seed, backward bool, policy searchPolicy) *Search {
	n := len(t.Searches)
	t.Searches = slices.Grow(t.Searches, 1)[:n+1]
	s := &t.Searches[n]
	*s = Search{Roots: append(s.Roots[:0], roots...), Targets: s.Targets[:0], Backward: backward, Potential: policy.potential}
	switch {
	case policy.potential != NoPotential: // The order of weights is not that of reduced weights.
	case t.Stepper == BellmanFord:
	case policy.twoSided:
		s.Lazy = 0.5
	default:
		s.Lazy = 1
	}
	for _, root := range roots {
		c := p.graph.Component(root.Vertex)
		t.VertexLimit = max(t.VertexLimit, p.graph.Components.Limit(c))
	}
	return s
}

// headFor gives a search with a potential one more end to head for.
func (s *Search) headFor(target []Seed) {
	if s.Potential != NoPotential {
		s.Targets = append(s.Targets, target...)
	}
}

func (t *Task) addTarget(target []Seed) {
	for _, seed := range target {
		t.Goals = append(t.Goals, Goal{Vertex: seed.Vertex, Question: uint32(t.Targets), Cost: seed.Cost})
	}
	t.Targets++
}

// sortGoals brings the goals of one vertex together.
func (t *Task) sortGoals() {
	slices.SortFunc(t.Goals, func(a, b Goal) int { return cmp.Compare(a.Vertex, b.Vertex) })
}
