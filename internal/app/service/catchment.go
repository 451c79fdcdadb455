package service

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// AllTargets is the k of Catchments that asks for the cells of a matrix that have a distance.
const AllTargets = 0

// catchmentRows is about how many answers are yielded together, unless they have paths.
const catchmentRows = 1 << 15

// ConnectGiven is Connect for a question that may be in Reverse.
func (q *Query) ConnectGiven(sources, targets []Place) ([]Place, []Place) {
	if !q.Reverse {
		return q.Connect(sources, targets)
	}
	targets, sources = q.Connect(targets, sources)
	return sources, targets
}

// Catchments yields the k nearest targets of each source, nearest first, or AllTargets
// in their own order. The places must be good, and have been through ConnectGiven. An
// error is the last thing yielded.
func (q *Query) Catchments(ctx context.Context, sources, targets []Place, k int) iter.Seq2[*results.Catchments, error] {
	return func(yield func(*results.Catchments, error) bool) {
		row := func(c *results.Catchment, i int, row *Row) {
			q.shapeGiven(row, &c.Found[i], c.Source, &targets[c.Targets[i]])
		}
		some := &results.Catchments{Reverse: q.Reverse, Row: row}
		enough := catchmentRows
		if q.keepsPaths() {
			enough = pathCells
		}
		numbers := numbersByVertex(targets, k == AllTargets)
		done := 0
		for found, err := range q.Engine.NearestEach(ctx, Vertices(sources), Vertices(targets), cmp.Or(k, len(targets), 1), q.options()...) {
			if err != nil {
				yield(nil, err)
				return
			}
			c := q.catchment(&sources[done], found, numbers, k)
			some.List = append(some.List, c)
			some.Rows += len(c.Found)
			done++
			if some.Rows+len(some.List) < enough && done < len(sources) {
				continue
			}
			if !yield(some, nil) {
				return
			}
			some = &results.Catchments{Reverse: q.Reverse, Row: row}
		}
	}
}

// numbersByVertex finds the places of a list again. Points that snap to one vertex stay
// apart, but a repeated id counts once unless repeats are wanted.
func numbersByVertex(list []Place, repeats bool) map[graph.Vertex][]int {
	numbers := make(map[graph.Vertex][]int, len(list))
	for i, p := range list {
		if repeats || p.IsPoint || !slices.ContainsFunc(numbers[p.Vertex], func(j int) bool { return list[j] == p }) {
			numbers[p.Vertex] = append(numbers[p.Vertex], i)
		}
	}
	return numbers
}

// catchment repeats each of the engine's answers for all the targets at its vertex.
func (q *Query) catchment(source *Place, found []pipeline.Result, numbers map[graph.Vertex][]int, k int) results.Catchment {
	type match struct{ target, result int }
	matches := make([]match, 0, len(found))
	for i := range found {
		_, other := q.Given(&found[i])
		for _, target := range numbers[other] {
			matches = append(matches, match{target, i})
		}
	}
	if k == AllTargets {
		slices.SortFunc(matches, func(a, b match) int { return a.target - b.target })
	} else {
		matches = matches[:min(k, len(matches))]
	}
	c := results.Catchment{Source: source, Found: found, Targets: make([]int, len(matches))}
	asFound := len(matches) == len(found)
	for i, m := range matches {
		c.Targets[i] = m.target
		asFound = asFound && m.result == i
	}
	if !asFound {
		c.Found = make([]pipeline.Result, len(matches))
		for i, m := range matches {
			c.Found[i] = found[m.result]
		}
	}
	return c
}

// Given returns the end of a result that the question started from, and the other.
func (q *Query) Given(r *pipeline.Result) (given, other graph.Vertex) {
	if q.Reverse {
		return r.Target, r.Source
	}
	return r.Source, r.Target
}

// shapeGiven is shape for a question that may be in Reverse.
func (q *Query) shapeGiven(row *Row, r *pipeline.Result, given, other *Place) {
	if q.Reverse {
		given, other = other, given
	}
	q.shape(row, r, given, other)
}
