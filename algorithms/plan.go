package algorithms

import (
	"iter"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Plan is a batch cut into groups, each of which is one Task. Its questions are
// the distinct pairs that need a search: repeated and reversed pairs share one.
type Plan struct {
	MostSearches int      // in any group
	InTurn       bool     // the groups are to run one at a time
	Algorithm    string   // the algorithms and methods in use, joined by "+"
	Reasons      []string // the plan in words, with Config.Explain

	nodes     []node
	questions []question // those of each group are together
	groups    []group    // in the order in which the input first needs them
	cells     []cell     // by pair
}

// What Plan.Question gives for a pair that needs no search.
const (
	SameEnd      = -1 // the source and the target are the same
	Disconnected = -2 // no path can join them
)

// none stands for no node and no question.
const none = math.MaxUint32

// node is a vertex of the query graph: a place where a search may start.
type node struct {
	seeds    []Seed
	backward bool
}

// question is an edge of the query graph, between two nodes. In a star, a is the
// root; otherwise it is the forward node.
type question struct{ a, b uint32 }

// shape is the way in which a group is solved.
type shape uint8

const (
	singleShape     shape = iota // one question, by the algorithm for a pair
	multiShape                   // a search from every node
	starShape                    // a search from one node
	guidedStarShape              // the same, with a potential toward its goals
)

// group is the questions, start up to end, that one Task answers.
type group struct {
	shape      shape
	start, end uint32
}

// cell links a pair to its question.
type cell struct {
	question int32  // or SameEnd, or Disconnected
	source   uint32 // the node of the pair's source
}

// Groups returns the number of groups.
func (p *Plan) Groups() int { return len(p.groups) }

// Questions returns the number of questions.
func (p *Plan) Questions() int { return len(p.questions) }

// FirstQuestion returns the number of the question that is the first of a
// group's task. The others follow it.
func (p *Plan) FirstQuestion(group int) int { return int(p.groups[group].start) }

// Question returns the question that answers a pair, or SameEnd or Disconnected.
// If reversed, that question's first search starts at the pair's target.
func (p *Plan) Question(pair int) (question int, reversed bool) {
	c := p.cells[pair]
	return int(c.question), c.question >= 0 && p.questions[c.question].a != c.source
}

// Batch plans the count pairs, source then target, that the sequence yields.
func (p *Planner) Batch(count int, pairs iter.Seq2[graph.Vertex, graph.Vertex]) *Plan {
	endOf := func(v graph.Vertex) []Seed {
		if _, known := p.graph.Resolve(layout.Ref(v)); !known {
			return nil
		}
		return seedsOf(v)
	}
	return p.BatchOfEnds(count, func(yield func(source, target []Seed) bool) {
		for source, target := range pairs {
			if !yield(endOf(source), endOf(target)) {
				return
			}
		}
	})
}

// BatchOfEnds is Batch for pairs of ends, which must not change while the plan is
// in use. An end with no seed is disconnected from every other.
func (p *Planner) BatchOfEnds(count int, pairs iter.Seq2[[]Seed, []Seed]) *Plan {
	q, cells := p.newQueryGraph(count, pairs)
	b := &batch{
		Planner: p, coverer: newCoverer(q), placed: make([]uint32, len(q.edges)),
		plan: &Plan{
			nodes: q.nodes, cells: cells, InTurn: p.method == Plain, MostSearches: 2,
			questions: make([]question, 0, len(q.edges)),
			groups:    make([]group, 0, min(len(q.edges), len(q.nodes))),
		},
	}
	for e := range b.placed {
		b.placed[e] = none
	}
	for part := range q.parts() {
		b.planPart(part)
	}
	renumber(cells, b.placed)
	b.describe()
	return b.plan
}
