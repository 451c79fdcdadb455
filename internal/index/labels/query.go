package labels

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// typedSide is a side whose distances are known to be of type N.
type typedSide[N column.Number] struct {
	side
	values []N
}

func typed[N column.Number](s side) typedSide[N] {
	return typedSide[N]{s, s.distances.(column.Values[N])}
}

// label returns the hubs of v and their distances.
func (s *typedSide[N]) label(v uint32) ([]uint32, []N) {
	start, end := s.offsets[v], s.offsets[v+1]
	return s.hubs[start:end], s.values[start:end]
}

// prefetchGroup is how many pairs have their labels fetched together, so that the
// cache misses overlap.
const prefetchGroup = 8

// prefetch starts to load the labels of at most prefetchGroup ends.
func (s *typedSide[N]) prefetch(ends *solver.Ends, from, to int) {
	const hubsPerLine, lines = 16, 2
	var entries [lines * prefetchGroup]uint32
	for i := from; i < to; i++ {
		if end := ends.At(i); len(end) > 0 {
			start := s.offsets[end[0].Vertex]
			entries[i-from] = start
			entries[i-from+prefetchGroup] = start + hubsPerLine
		}
	}
	prefetch.Each(s.hubs, entries[:])
	prefetch.Each(s.values, entries[:prefetchGroup])
}

// query answers from one source at a time. It spreads the source's label over an
// array by hub, so that a target takes one pass over its own label, with none of
// the unpredictable branches of a merge.
type query[N column.Number] struct {
	*labelSolver[N]
	*scratch
	source solver.End
}

// start makes source the source of the next answers.
func (q *query[N]) start(source solver.End) {
	if slices.Equal(source, q.source) {
		return
	}
	toHub, infinity := q.toHub, math.Inf(1)
	for _, seed := range q.source {
		hubs, _ := q.forward.label(seed.Vertex)
		for _, hub := range hubs {
			toHub[hub] = infinity
		}
	}
	q.source = source
	for _, seed := range source {
		hubs, distances := q.forward.label(seed.Vertex)
		for i, hub := range hubs {
			if d := seed.Cost + float64(distances[i]); d < toHub[hub] {
				toHub[hub] = d
			}
		}
	}
}

// meeting is the best way from the source to a target.
type meeting struct {
	distance float64 // +Inf if there is no way
	hub      uint32
	seed     int // of the target
}

func (q *query[N]) meet(target solver.End) meeting {
	toHub := q.toHub
	best := meeting{distance: math.Inf(1)}
	for s, seed := range target {
		hubs, distances := q.backward.label(seed.Vertex)
		least, through := math.Inf(1), uint32(0)
		for i, hub := range hubs {
			if d := toHub[hub] + float64(distances[i]); d < least {
				least, through = d, hub
			}
		}
		if d := least + seed.Cost; d < best.distance {
			best = meeting{d, through, s}
		}
	}
	return best
}

// answer writes the answer from the source to target as answer i.
func (q *query[N]) answer(target solver.End, out *solver.Answers, i int) error {
	best := q.meet(target)
	out.Distances[i] = best.distance
	if !q.tracing() {
		return nil
	}
	var path *solver.Path
	var length float64
	if best.distance >= q.options.Limit {
		out.Distances[i] = math.Inf(1)
	} else {
		first, last := q.seedFor(best.hub), target[best.seed]
		vertices, err := q.trace(first.Vertex, best.hub, last.Vertex)
		if err != nil {
			return err
		}
		path, length, err = q.describe(vertices)
		if err != nil {
			return err
		}
		length += first.Length + last.Length
	}
	if q.options.Paths {
		out.Paths[i] = path
	}
	if q.options.Lengths {
		out.Lengths[i] = length
	}
	return nil
}
