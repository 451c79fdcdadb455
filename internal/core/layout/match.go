package layout

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
)

// request asks for the arcs from tail to head, or only those of one edge. It
// stands for every change that names the same arcs.
type request struct {
	tail, head, edge uint32
	// first is the step to blame if there are no such arcs, or blameless.
	first int32
	// last is the step whose weight counts, or never if only an end changed.
	last  int32
	found bool
}

const blameless = math.MaxInt32

func (r *request) key() uint64 { return arcKey(r.head, r.edge) }

// match is an arc that some request covers, and the last step that set its weight.
type match struct {
	arc, tail uint32
	step      int32
}

// rowsPerCheck is how many rows are matched between two looks at the context.
const rowsPerCheck = 1 << 10

// match returns the arcs that the changes cover, in order.
func (a *applier) match(ctx context.Context) ([]match, error) {
	requests := a.requests()
	matches, err := a.matchRows(ctx, requests)
	if err != nil || !a.graph.Origin.Mixed {
		return matches, err
	}
	// Two arcs with one id are an undirected edge, and change together. For a
	// directed edge, the request for the way back finds nothing.
	out := &a.graph.Topology.Out
	for _, m := range matches {
		requests = append(requests, request{tail: out.Heads[m.arc], head: m.tail, edge: out.Edges[m.arc], first: blameless, last: m.step})
	}
	return a.matchRows(ctx, requests)
}

// requests turns the changes into requests, and notes those of vertices.
func (a *applier) requests() []request {
	t := a.graph.Topology
	requests := make([]request, 0, len(a.changes))
	for i, c := range a.changes {
		step := int32(i)
		switch {
		case c.Add != nil:
		case c.Head == None:
			a.noteVertex(c, step)
		default:
			requests = append(requests, request{tail: c.Tail, head: c.Head, edge: c.Edge, first: step, last: step})
			if !t.Directed {
				requests = append(requests, request{tail: c.Head, head: c.Tail, edge: c.Edge, first: step, last: step})
			}
		}
	}
	for v := range a.isClosed {
		for _, head := range t.Out.Neighbours(v) {
			requests = append(requests, request{tail: v, head: head, first: blameless, last: never})
		}
		for _, tail := range t.In.Neighbours(v) {
			requests = append(requests, request{tail: tail, head: v, first: blameless, last: never})
		}
	}
	return requests
}

func (a *applier) noteVertex(c Change, step int32) {
	if a.isClosed == nil {
		a.closedAt, a.isClosed = map[uint32]int32{}, map[uint32]bool{}
	}
	a.isClosed[c.Tail] = !c.Restore
	if !c.Restore {
		a.closedAt[c.Tail] = step
	}
}

func (a *applier) matchRows(ctx context.Context, requests []request) ([]match, error) {
	matches := make([]match, 0, len(requests))
	firstMissing := int32(blameless)
	var distinct []request
	rows := 0
	for tail, group := range byTail(requests, func(r *request) uint32 { return r.tail }) {
		if rows%rowsPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		rows++
		distinct = mergeRequests(append(distinct[:0], group...))
		matches = a.matchRow(matches, tail, distinct)
		for _, r := range distinct {
			if !r.found {
				firstMissing = min(firstMissing, r.first)
			}
		}
	}
	if firstMissing != blameless {
		return nil, &ChangeError{int(firstMissing), a.graph.noEdge(a.changes[firstMissing])}
	}
	return matches, nil
}

// mergeRequests sorts the requests of one tail, and makes one of those that name
// the same arcs.
func mergeRequests(requests []request) []request {
	slices.SortFunc(requests, func(x, y request) int { return cmp.Compare(x.key(), y.key()) })
	distinct := requests[:1]
	for _, r := range requests[1:] {
		previous := &distinct[len(distinct)-1]
		if r.key() != previous.key() {
			distinct = append(distinct, r)
			continue
		}
		previous.first = min(previous.first, r.first)
		previous.last = max(previous.last, r.last)
	}
	return distinct
}

// matchRow appends the arcs of tail that its merged requests cover, and marks the
// requests that cover any.
func (a *applier) matchRow(matches []match, tail uint32, requests []request) []match {
	out := &a.graph.Topology.Out
	for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
		head, edge := out.Heads[arc], out.Edges[arc]
		covering := [...]*request{findRequest(requests, head, 0), findRequest(requests, head, edge)}
		if covering == [2]*request{} {
			continue
		}
		// A change covers only the edges that were there at its step.
		added := stepOf(a.addedAt, edge)
		m := match{arc, tail, added}
		for _, r := range covering {
			if r != nil {
				r.found = r.found || r.first > added
				m.step = max(m.step, r.last)
			}
		}
		matches = append(matches, m)
	}
	return matches
}

func findRequest(requests []request, head, edge uint32) *request {
	key := arcKey(head, edge)
	i := sort.Search(len(requests), func(i int) bool { return requests[i].key() >= key })
	if i == len(requests) || requests[i].key() != key {
		return nil
	}
	return &requests[i]
}

func (g *Graph) noEdge(c Change) error {
	if c.Edge != 0 {
		return fmt.Errorf("%w: edge %d does not run from %q to %q", ErrNoEdge, c.Edge, g.ID(c.Tail), g.ID(c.Head))
	}
	return fmt.Errorf("%w: none runs from %q to %q", ErrNoEdge, g.ID(c.Tail), g.ID(c.Head))
}
