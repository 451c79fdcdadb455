package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// bandMatches is the most answers that the sources of one band could have.
const bandMatches = 1 << 21

// NearestEach yields what Nearest returns for each of the sources, in their order.
// Its cost follows the answers, not sources × targets: with WithMaxCost and a k of
// len(targets), it gives the cells of a matrix that have a distance, and no others.
//
// The caller may keep the slices. An error is the last thing yielded.
func (e *Engine) NearestEach(ctx context.Context, sources, targets []graph.Vertex, k int, options ...Option) iter.Seq2[[]Result, error] {
	sources, targets = slices.Clone(sources), distinct(targets)
	return func(yield func([]Result, error) bool) {
		if len(sources) == 1 { // One search can have all the workers.
			yield(e.Nearest(ctx, sources[0], targets, k, options...))
			return
		}
		c, err := e.begin(ctx, options, workload{rows: len(sources)})
		if err == nil {
			err = cmp.Or(checkCount(k), c.checkVertices(sources...), c.checkVertices(targets...))
		}
		if err != nil {
			yield(nil, err)
			return
		}
		catchment := c.newCatchment(targets, k)
		for band := range slices.Chunk(sources, catchment.bandRows()) {
			rows, err := catchment.answer(ctx, band)
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range band {
				found, err := rows(i)
				if !yield(found, err) || err != nil {
					return
				}
			}
		}
	}
}

func checkCount(k int) error {
	if k < 1 {
		return fmt.Errorf("%w: k is %d; it must be at least 1", ErrBadOption, k)
	}
	return nil
}

// catchment is some distinct targets, ready for any sources.
type catchment struct {
	*call
	targets []graph.Vertex
	k       int
	reverse bool
	closest solver.Closest
	streets *turns.Streets
}

func (c *call) newCatchment(targets []graph.Vertex, k int) *catchment {
	m := &catchment{call: c, targets: targets, k: max(min(k, len(targets)), 1), reverse: c.settings.reverse}
	m.closest = c.solver.Closest(m.ends(targets, !m.reverse), m.k, m.reverse)
	m.streets = c.roads.NewStreets(places(targets), !m.reverse)
	return m
}

func (m *catchment) ends(vertices []graph.Vertex, arriving bool) *solver.Ends {
	if arriving {
		return m.targetEnds(vertices)
	}
	return m.sourceEnds(vertices)
}

// pair returns a source and a target in the order of travel.
func (m *catchment) pair(source graph.Vertex, target int) Pair {
	if m.reverse {
		return Pair{m.targets[target], source}
	}
	return Pair{source, m.targets[target]}
}

func (m *catchment) bandRows() int {
	if m.options.Paths {
		return max(pathBandCells/m.k, 1)
	}
	return max(bandMatches/m.k, 1)
}

// answer solves a band, and returns a function that makes the results of each source.
func (m *catchment) answer(ctx context.Context, sources []graph.Vertex) (func(row int) ([]Result, error), error) {
	if len(m.targets) == 0 {
		return func(int) ([]Result, error) { return nil, nil }, nil
	}
	rows, err := m.match(ctx, sources)
	if err != nil {
		return nil, err
	}
	if m.options.Paths {
		return m.withPaths(ctx, sources, rows)
	}
	return func(row int) ([]Result, error) {
		found := make([]Result, len(rows[row]))
		for i, match := range rows[row] {
			found[i] = m.result(m.pair(sources[row], match.Target), match.Distance)
			if m.options.Lengths {
				found[i].Length = match.Length
			}
		}
		return nearestOf(found, m.k)
	}, nil
}

// match returns the nearest targets of each source.
func (m *catchment) match(ctx context.Context, sources []graph.Vertex) ([][]solver.Match, error) {
	ends := make([]*solver.Ends, (len(sources)+chunkPairs-1)/chunkPairs)
	err := m.eachChunk(ctx, len(sources), func(chunk, from, to int) { ends[chunk] = m.ends(sources[from:to], m.reverse) })
	if err != nil {
		return nil, err
	}
	rows, err := m.closest.Rows(ctx, solver.Concat(ends))
	if err != nil {
		return nil, err
	}
	return rows, m.eachChunk(ctx, len(sources), func(_, from, to int) {
		for i := from; i < to; i++ {
			rows[i] = m.withDirectRoutes(sources[i], rows[i])
		}
	})
}

// withDirectRoutes takes in the targets that lie on one street with the source.
func (m *catchment) withDirectRoutes(source graph.Vertex, matches []solver.Match) []solver.Match {
	solved := len(matches)
	for _, target := range m.streets.AppendNear(make([]int, 0, usualSeeds), place(source)) {
		p := m.pair(source, target)
		if direct := m.roads.Direct(place(p.Source), place(p.Target)); !math.IsInf(direct.Weight, 1) {
			matches = append(matches, solver.Match{Target: target, Distance: direct.Weight, Length: direct.Length})
		}
	}
	if len(matches) == solved {
		return matches
	}
	slices.Reverse(matches) // A direct route wins a tie, as it does for a pair.
	slices.SortStableFunc(matches, func(a, b solver.Match) int { return cmp.Or(a.Target-b.Target, cmp.Compare(a.Distance, b.Distance)) })
	return solver.Nearest(slices.CompactFunc(matches, func(a, b solver.Match) bool { return a.Target == b.Target }), m.k)
}

// withPaths is the end of answer that finds the path of each match.
func (m *catchment) withPaths(ctx context.Context, sources []graph.Vertex, rows [][]solver.Match) (func(row int) ([]Result, error), error) {
	from, to := new(solver.Ends), new(solver.Ends)
	firsts := make([]int, len(rows))
	for row, matches := range rows {
		firsts[row] = from.Len()
		for _, match := range matches {
			p := m.pair(sources[row], match.Target)
			m.addSource(from, place(p.Source))
			m.addTarget(to, place(p.Target))
		}
	}
	answers := solver.NewAnswers(from.Len(), m.options)
	return func(row int) ([]Result, error) {
		found := make([]Result, len(rows[row]))
		for i, match := range rows[row] {
			found[i] = m.answerer.answer(m.pair(sources[row], match.Target), answers, firsts[row]+i)
		}
		return nearestOf(found, m.k)
	}, m.solver.Pairs(ctx, from, to, answers, nil)
}

// nearestOf keeps the k nearest results that have a path, nearest first. An overflow
// is an error only among those, since a solver may or may not look further.
func nearestOf(results []Result, k int) ([]Result, error) {
	var err error
	for i := range results {
		err = cmp.Or(err, results[i].Err)
	}
	results = slices.DeleteFunc(results, func(r Result) bool { return r.Status != OK })
	if err != nil && len(results) < k {
		return nil, err
	}
	slices.SortStableFunc(results, func(a, b Result) int { return cmp.Compare(a.Distance, b.Distance) })
	return results[:min(k, len(results))], nil
}
