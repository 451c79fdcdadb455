package spatial

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Neighbour is a point, by its place in the input of New, and the Euclidean
// distance to it.
type Neighbour struct {
	Point    uint32
	Distance float64
}

// Nearest returns the k points nearest to query, nearest first, or all the
// points if there are fewer.
func (t *Tree) Nearest(query []float64, k int) []Neighbour {
	k = min(k, t.Len())
	if k <= 0 {
		return nil
	}
	return t.newSearch(k).run(query, -1)
}

// Edges is a list of edges between points.
type Edges struct {
	Tails, Heads []uint32
	Lengths      []float64
}

// Link joins each point to its k nearest others, in parallel. Two points that
// choose each other get one edge, unless directed is set. Edges are ordered by
// tail, then length.
func (t *Tree) Link(ctx context.Context, k int, directed bool) (Edges, error) {
	n := t.Len()
	k = min(k, n-1)
	if k <= 0 {
		return Edges{}, nil
	}
	heads, lengths := make([]uint32, n*k), make([]float64, n*k)
	// Points that are next in tree order search the same leaves.
	parallel.For(n, func(from, to int) {
		s := t.newSearch(k)
		for i := from; i < to && ctx.Err() == nil; i++ {
			row := int(t.points[i]) * k
			for j, found := range s.run(t.at(i), i) {
				heads[row+j], lengths[row+j] = found.Point, found.Distance
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return Edges{}, err
	}
	e := Edges{make([]uint32, 0, n*k), make([]uint32, 0, n*k), lengths[:0]}
	for i, head := range heads {
		tail := uint32(i / k)
		isRepeat := !directed && head < tail && slices.Contains(heads[int(head)*k:][:k], tail)
		if !isRepeat {
			e.Tails = append(e.Tails, tail)
			e.Heads = append(e.Heads, head)
			e.Lengths = append(e.Lengths, lengths[i])
		}
	}
	return e, nil
}

// search is the reusable state of one goroutine. Its distances are squared
// until run returns.
type search struct {
	*Tree
	query []float64
	skip  int         // a place in tree order to leave out
	gaps  []float64   // from the query to the current node's box, by axis
	best  []Neighbour // ascending; its capacity is k
}

func (t *Tree) newSearch(k int) *search {
	return &search{Tree: t, gaps: make([]float64, t.dims), best: make([]Neighbour, 0, k)}
}

func (s *search) run(query []float64, skip int) []Neighbour {
	s.query, s.skip = query, skip
	s.best = s.best[:0]
	s.visit(1, 0, s.Len(), 0)
	for i := range s.best {
		s.best[i].Distance = math.Sqrt(s.best[i].Distance)
	}
	return s.best
}

// improves is strict, so that a search among duplicates ends at the k-th.
func (s *search) improves(distance float64) bool {
	return len(s.best) < cap(s.best) || distance < s.best[len(s.best)-1].Distance
}

// visit searches a node whose box is at the given distance.
func (s *search) visit(node, from, to int, box float64) {
	if to-from <= leafSize {
		s.scan(from, to)
		return
	}
	cut := s.splits[node]
	if cut.axis == sameAxis {
		s.scan(from, min(to, from+cap(s.best)+1))
		return
	}
	middle, gap := (from+to)/2, s.query[cut.axis]-cut.value
	if gap < 0 {
		s.visit(2*node, from, middle, box)
		node, from = 2*node+1, middle
	} else {
		s.visit(2*node+1, middle, to, box)
		node, to = 2*node, middle
	}
	old := s.gaps[cut.axis]
	box += gap*gap - old*old
	if s.improves(box) {
		s.gaps[cut.axis] = gap
		s.visit(node, from, to, box)
		s.gaps[cut.axis] = old
	}
}

func (s *search) scan(from, to int) {
	for i := from; i < to; i++ {
		var distance float64
		for axis, x := range s.at(i) {
			distance += (x - s.query[axis]) * (x - s.query[axis])
		}
		if i == s.skip || !s.improves(distance) {
			continue
		}
		s.best = s.best[:min(len(s.best)+1, cap(s.best))]
		j := len(s.best) - 1
		for ; j > 0 && s.best[j-1].Distance > distance; j-- {
			s.best[j] = s.best[j-1]
		}
		s.best[j] = Neighbour{s.points[i], distance}
	}
}
