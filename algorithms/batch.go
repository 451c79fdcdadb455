package algorithms

import (
	"cmp"
	"iter"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// maxMulti is the most searches in a Multi-BiDS task. Past it, their frontiers
// crowd each other out of the cache.
const maxMulti = 64

// Plan is a batch cut into groups, each of which is one Task. Repeated pairs,
// reversed pairs, and pairs with one vertex or two components are in no group.
type Plan sealed.Box[protocol.Plan]

// Groups returns the number of groups.
func (p *Plan) Groups() int { return len(sealed.Open(p).Groups) }

// Batch plans the count pairs, source then target, that the sequence yields.
func (p *Planner) Batch(count int, pairs iter.Seq2[graph.Vertex, graph.Vertex]) *Plan {
	q, cells := p.newQueryGraph(count, pairs)
	b := &batch{
		Planner: p, coverer: newCoverer(q), placed: make([]uint32, len(q.edges)),
		plan: &protocol.Plan{
			Nodes: q.nodes, Cells: cells, InTurn: p.method == Plain, MostSearches: 2,
			Questions: make([]protocol.Question, 0, len(q.edges)),
			Groups:    make([]protocol.Group, 0, min(len(q.edges), len(q.nodes))),
		},
	}
	for e := range b.placed {
		b.placed[e] = protocol.None
	}
	for part := range q.parts() {
		b.planPart(part)
	}
	renumber(cells, b.placed)
	b.describe()
	return sealed.Close[Plan](b.plan)
}

// batch is a plan under construction.
type batch struct {
	*Planner
	*coverer
	plan   *protocol.Plan
	placed []uint32 // each edge's place in plan.Questions, or None
	start  uint32   // where the group under construction begins
	tally  [PlainSSSP + 1]usage
}

func (b *batch) planPart(part []uint32) {
	method, cover := b.method, []uint32(nil)
	switch method {
	case AutoMethod:
		method, cover = b.choose(part)
	case CoverSSSP:
		cover = b.cover(part)
	}
	groups, questions := len(b.plan.Groups), len(b.plan.Questions)
	switch method {
	case MultiBiDS:
		b.planMulti(part)
	case CoverSSSP:
		for _, root := range cover {
			b.planStar(root, false)
		}
	case PlainSSSP:
		for _, root := range part {
			b.planStar(root, true)
		}
	default:
		for _, n := range part {
			for _, e := range b.at(n) {
				b.place(e, b.edges[e].A)
				b.endGroup(protocol.Single)
			}
		}
	}
	u := &b.tally[method]
	u.parts, u.groups, u.questions = u.parts+1, u.groups+len(b.plan.Groups)-groups, u.questions+len(b.plan.Questions)-questions
}

// planStar makes one search from root answer its unplaced edges, or only those
// that it is the source of.
func (b *batch) planStar(root uint32, asSource bool) {
	for _, e := range b.at(root) {
		if !asSource || b.edges[e].A == root {
			b.place(e, root)
		}
	}
	if goals := len(b.plan.Questions) - int(b.start); b.method == AutoMethod && b.aimedCost(goals) < b.starCost(goals) {
		b.endGroup(protocol.Aimed)
	} else {
		b.endGroup(protocol.OneSided)
	}
}

// planMulti makes a part one task if it has few enough nodes. Otherwise it cuts
// the nodes, in breadth-first order, into runs of half that many, and gives a
// task to the edges between each two runs. Tasks are merged while they fit.
func (b *batch) planMulti(part []uint32) {
	limit := b.multiLimit()
	b.plan.MostSearches = max(b.plan.MostSearches, min(len(part), limit))
	if len(part) <= limit {
		for _, n := range part {
			for _, e := range b.at(n) {
				b.place(e, b.edges[e].A)
			}
		}
		b.endGroup(protocol.Multi)
		return
	}
	run, inTask := b.number, b.mate
	for i, n := range part {
		run[n], inTask[n] = uint32(i/(limit/2)), protocol.None
	}
	var edges []uint32
	searches := 0
	for nodes := range slices.Chunk(part, limit/2) {
		edges = edges[:0]
		for _, n := range nodes {
			edges = append(edges, b.at(n)...)
		}
		far := func(e uint32) uint32 { return max(run[b.edges[e].A], run[b.edges[e].B]) }
		slices.SortStableFunc(edges, func(x, y uint32) int { return cmp.Compare(far(x), far(y)) })
		for _, e := range edges {
			if b.placed[e] != protocol.None {
				continue
			}
			edge := b.edges[e]
			added := func() int { return count(inTask[edge.A] != b.start) + count(inTask[edge.B] != b.start) }
			if searches+added() > limit {
				b.endGroup(protocol.Multi)
				searches = 0
			}
			searches += added()
			inTask[edge.A], inTask[edge.B] = b.start, b.start
			b.place(e, edge.A)
		}
	}
	b.endGroup(protocol.Multi)
}

func (b *batch) multiLimit() int {
	if b.maxSearches == 0 {
		return maxMulti
	}
	return max(min(b.maxSearches, maxMulti), 2)
}

// place adds an edge to the group under construction, unless it has a group.
func (b *batch) place(edge, first uint32) {
	if b.placed[edge] == protocol.None {
		b.placed[edge] = uint32(len(b.plan.Questions))
		b.plan.Questions = append(b.plan.Questions, protocol.Question{A: first, B: b.other(edge, first)})
	}
}

func (b *batch) endGroup(shape protocol.Shape) {
	if end := uint32(len(b.plan.Questions)); end > b.start {
		b.plan.Groups = append(b.plan.Groups, protocol.Group{Shape: shape, Start: b.start, End: end})
		b.start = end
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
