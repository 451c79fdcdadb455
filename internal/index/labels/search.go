package labels

import (
	"context"
	"errors"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
)

// distance is a type in which a build adds up weights.
type distance interface{ uint32 | float64 }

// arithmetic says how a build uses its type of distance.
type arithmetic[D distance] struct {
	// infinity is above any distance plus any weight, and stays so when a distance
	// is added to it.
	infinity D
	// limit is above every distance that a label may hold, and every weight.
	limit D
	// slack is the factor by which a way through an earlier hub may be longer and
	// still count as a tie.
	slack D
}

// offersAtOnce is how many labels a search fetches together. Most of a build is
// cache misses on labels, and this lets them overlap.
const offersAtOnce = 64

// firstLines has an entry in each of the first cache lines of a label.
var firstLines = []uint32{0, 5}

var errOverflow = errors.New("a distance does not fit 32 bits")

// entry is one hub of a label that is being built. Vertices are named by rank.
type entry[D distance] struct {
	hub, parent uint32
	distance    D
}

// visit is a vertex that a search did not prune, so the root joins its label.
type visit[D distance] struct {
	vertex, parent uint32
	distance       D
}

// state is what a search knows of a vertex.
type state[D distance] struct {
	distance D      // the best known, by this search or through an earlier hub
	parent   uint32 // None unless this search has the best way
}

// searcher runs pruned searches, one at a time. Vertices are named by rank.
type searcher[D distance] struct {
	arithmetic[D]
	toHub   []D // the root's label, by hub, and infinity elsewhere
	states  []state[D]
	touched []uint32
	queue   queue[D]
	offers  []visit[D] // ways to vertices that are yet to be tested
	visits  []visit[D] // of all its searches in this batch
	longest D          // of all its visits
	_       [64]byte   // keeps the next searcher off this one's cache line
}

func newSearcher[D distance](vertices int, a arithmetic[D], equalWeights bool) *searcher[D] {
	return &searcher[D]{
		arithmetic: a,
		toHub:      slices.Repeat([]D{a.infinity}, vertices),
		states:     slices.Repeat([]state[D]{{a.infinity, layout.None}}, vertices),
		queue:      queue[D]{inOrder: equalWeights},
	}
}

// search returns the vertices whose labels the root must join. own is the root's
// label in the direction of arcs, and others has the labels of the opposite side.
//
// It enters no vertex that outranks the root, since a path through one is covered
// by that hub or an earlier one. A vertex is tested before it is queued, so the
// many that are pruned never reach the queue.
func (s *searcher[D]) search(ctx context.Context, root uint32, arcs *rankedArcs[D], own []entry[D], others [][]entry[D]) ([]visit[D], error) {
	s.spread(own)
	first := len(s.visits)
	s.states[root] = state[D]{0, root}
	s.touched = append(s.touched[:0], root)
	s.queue.reset()
	s.queue.push(queued[D]{0, root})
	for !s.queue.empty() {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.gather(root, arcs)
		s.relax(others)
	}
	if s.longest >= s.limit {
		return nil, errOverflow
	}
	for _, v := range s.touched {
		s.states[v] = state[D]{s.infinity, layout.None}
	}
	s.erase(own)
	return s.visits[first:], nil
}

// gather visits some of the nearest vertices in the queue, which are all equally
// far, and lists the arcs from them that may shorten a distance.
func (s *searcher[D]) gather(root uint32, arcs *rankedArcs[D]) {
	offers, states := s.offers[:0], s.states
	nearest := s.queue.nearest()
	for !s.queue.empty() && s.queue.nearest() == nearest && len(offers) < offersAtOnce {
		v := s.queue.pop().vertex
		if nearest > states[v].distance {
			continue
		}
		s.longest = max(s.longest, nearest)
		s.visits = append(s.visits, visit[D]{v, states[v].parent, nearest})
		row := arcs.row(v)
		count := len(offers)
		offers = slices.Grow(offers, len(row))[:count+len(row)]
		for _, a := range row {
			if a.head <= root {
				break
			}
			// Writing every offer and keeping only the good ones takes no branch.
			offers[count] = visit[D]{a.head, v, nearest + a.weight}
			if nearest+a.weight < states[a.head].distance {
				count++
			}
		}
		offers = offers[:count]
	}
	s.offers = offers
}

// relax queues the offers that no earlier hub covers.
func (s *searcher[D]) relax(others [][]entry[D]) {
	for offers := range slices.Chunk(s.offers, offersAtOnce) {
		for _, offer := range offers {
			prefetch.Each(others[offer.vertex], firstLines)
		}
		for _, offer := range offers {
			known := &s.states[offer.vertex]
			if offer.distance >= known.distance {
				continue
			}
			if known.distance == s.infinity {
				s.touched = append(s.touched, offer.vertex)
			}
			// What no hub covered at a greater distance, none covers at this one.
			if known.parent == layout.None {
				around, covered := s.cover(others[offer.vertex], offer.distance)
				if covered {
					known.distance = min(around, offer.distance)
					continue
				}
			}
			*known = state[D]{offer.distance, offer.parent}
			s.queue.push(queued[D]{offer.distance, offer.vertex})
		}
	}
}

// cover looks for a hub of label through which the way from the root is no longer
// than reach, and returns the length of the first such way.
func (s *searcher[D]) cover(label []entry[D], reach D) (around D, covered bool) {
	toHub := s.toHub
	reach *= s.slack
	for _, e := range label {
		around = toHub[e.hub] + e.distance
		if around <= reach {
			return around, true
		}
	}
	return 0, false
}

// spread makes label the root's.
func (s *searcher[D]) spread(label []entry[D]) {
	for _, e := range label {
		s.toHub[e.hub] = e.distance
	}
}

// erase undoes spread.
func (s *searcher[D]) erase(label []entry[D]) {
	for _, e := range label {
		s.toHub[e.hub] = s.infinity
	}
}

// dropCoveredArcs removes the arcs of v that are no shorter than a way through a
// hub, as every path along them is covered. It also removes those into vertices
// that have been hubs, which are the first done.
func (s *searcher[D]) dropCoveredArcs(v, done uint32, arcs *rankedArcs[D], own []entry[D], others [][]entry[D]) {
	s.spread(own)
	kept := slices.DeleteFunc(arcs.row(v), func(a arc[D]) bool {
		if a.head < done {
			return true
		}
		_, covered := s.cover(others[a.head], a.weight)
		return covered
	})
	arcs.ends[v] = arcs.starts[v] + uint32(len(kept))
	s.erase(own)
}
