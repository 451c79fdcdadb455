package algorithms

import (
	"cmp"
	"slices"
)

// maxMulti is the most searches in a Multi-BiDS task. Past it, their frontiers
// crowd each other out of the cache.
const maxMulti = 64

// batch is a plan under construction.
type batch struct {
	*Planner
	*coverer
	plan   *Plan
	placed []uint32 // each edge's place in plan.questions, or none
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
	groups, questions := len(b.plan.groups), len(b.plan.questions)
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
				b.place(e, b.edges[e].a)
				b.endGroup(singleShape)
			}
		}
	}
	u := &b.tally[method]
	u.parts++
	u.groups += len(b.plan.groups) - groups
	u.questions += len(b.plan.questions) - questions
}

// planStar makes one search from root answer its unplaced edges, or only those
// that it is the source of.
func (b *batch) planStar(root uint32, asSource bool) {
	for _, e := range b.at(root) {
		if !asSource || b.edges[e].a == root {
			b.place(e, root)
		}
	}
	if goals := len(b.plan.questions) - int(b.start); b.method == AutoMethod && b.guidedStarCost(goals) < b.starCost(goals) {
		b.endGroup(guidedStarShape)
	} else {
		b.endGroup(starShape)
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
				b.place(e, b.edges[e].a)
			}
		}
		b.endGroup(multiShape)
		return
	}
	run, inTask := b.number, b.mate // By node: its run, and the start of the last task that had it.
	for i, n := range part {
		run[n] = uint32(i / (limit / 2))
		inTask[n] = none
	}
	var edges []uint32
	searches := 0
	for nodes := range slices.Chunk(part, limit/2) {
		edges = edges[:0]
		for _, n := range nodes {
			edges = append(edges, b.at(n)...)
		}
		far := func(e uint32) uint32 { return max(run[b.edges[e].a], run[b.edges[e].b]) }
		slices.SortStableFunc(edges, func(x, y uint32) int { return cmp.Compare(far(x), far(y)) })
		for _, e := range edges {
			if b.placed[e] != none {
				continue
			}
			edge := b.edges[e]
			added := func() int { return count(inTask[edge.a] != b.start) + count(inTask[edge.b] != b.start) }
			if searches+added() > limit {
				b.endGroup(multiShape)
				searches = 0
			}
			searches += added()
			inTask[edge.a], inTask[edge.b] = b.start, b.start
			b.place(e, edge.a)
		}
	}
	b.endGroup(multiShape)
}

func (b *batch) multiLimit() int {
	if b.maxSearches == 0 {
		return maxMulti
	}
	return max(min(b.maxSearches, maxMulti), 2)
}

// place adds an edge to the group under construction, unless it has a group.
func (b *batch) place(edge, first uint32) {
	if b.placed[edge] == none {
		b.placed[edge] = uint32(len(b.plan.questions))
		b.plan.questions = append(b.plan.questions, question{a: first, b: b.other(edge, first)})
	}
}

func (b *batch) endGroup(shape shape) {
	if end := uint32(len(b.plan.questions)); end > b.start {
		b.plan.groups = append(b.plan.groups, group{shape: shape, start: b.start, end: end})
		b.start = end
	}
}

// count is 1 for true.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
