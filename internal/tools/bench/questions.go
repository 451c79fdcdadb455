package bench

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// question is a pair, with heap Dijkstra's answer.
type question struct {
	source, target uint32
	distance       float64
	pair           pipeline.Pair
}

// questions holds the queries of each case of a race.
type questions [][]question

func (qs questions) cases() (sizes []int) {
	for _, list := range qs {
		sizes = append(sizes, len(list))
	}
	return sizes
}

// tree is heap Dijkstra's answer from one source.
type tree struct {
	order     []uint32 // the vertices reached, by rank; the source has rank 0
	distances []float64
}

func (t *tree) source() uint32 { return t.order[0] }

// farthest returns the greatest finite distance.
func (t *tree) farthest() float64 { return t.distances[t.order[len(t.order)-1]] }

// Each use of random numbers has a stream of its own, so that a suite asks the
// same questions whichever others run.
const (
	sourceStream = iota
	batchStream
	matrixStream
	shortStream
	changeStream
	rankStream // plus the rank

	clusterStream = -1
	indexStream   = -2
)

func (a *arena) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(a.config.Seed, uint64(stream)))
}

func (a *arena) ask(source, target uint32, distance float64) question {
	return question{source, target, distance, pipeline.Pair{Source: a.vertex(source), Target: a.vertex(target)}}
}

// pick returns a vertex of the largest component that has an arc.
func (a *arena) pick(r *rand.Rand) uint32 {
	for {
		v := r.Uint32N(uint32(a.bare.Vertices))
		if a.bare.Component(a.bare.Index[v]) == 0 && len(a.peer.Heads(v)) > 0 {
			return v
		}
	}
}

func (a *arena) grow(source uint32) tree {
	t := tree{distances: slices.Repeat([]float64{math.Inf(1)}, a.bare.Vertices)}
	a.heap.Visit(source, func(v uint32, distance float64) bool {
		t.order = append(t.order, v)
		t.distances[v] = distance
		return true
	})
	return t
}

// sources returns a tree for each of the run's sources. On a directed graph it
// draws again, a few times, for one that reaches less than half the component.
func (a *arena) sources(ctx context.Context) ([]tree, error) {
	const draws = 8
	r := a.random(sourceStream)
	for len(a.trees) < a.config.Sources {
		var best tree
		for i := 0; i < draws && len(best.order) <= a.bare.ComponentSize(0)/2; i++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			t := a.grow(a.pick(r))
			if len(t.order) > len(best.order) {
				best = t
			}
		}
		if len(best.order) < 2 {
			return nil, errors.New("the sources drawn reach no other vertex; try --symmetrize or another --seed")
		}
		a.trees = append(a.trees, best)
	}
	return a.trees, nil
}

// atPercentile returns pairs whose targets are at a percentile of the distance.
func (a *arena) atPercentile(trees []tree, percentile int) questions {
	return a.atRank(trees, func(t *tree) int { return len(t.order) * percentile / 100 })
}

// atRank returns a case for each tree, which starts with its source and the
// vertex of the given rank. For contenders too quick to be timed on one pair it
// goes on with other sources, for as long as those are cheap to solve, and then
// with targets of nearly that rank.
func (a *arena) atRank(trees []tree, rankIn func(*tree) int) questions {
	const (
		most      = 256            // pairs in a case
		arcBudget = 1 << 20        // for solving the other sources of a case
		cheapRank = arcBudget / 16 // above it, the budget would buy only a few sources
		nearly    = 128            // a rank may be 1/nearly lower
	)
	qs := make(questions, len(trees))
	for i := range trees {
		t := &trees[i]
		rank := min(max(rankIn(t), 1), len(t.order)-1)
		add := func(rank int) { qs[i] = append(qs[i], a.ask(t.source(), t.order[rank], t.distances[t.order[rank]])) }
		add(rank)
		r := a.random(rankStream + rank*len(trees) + i)
		arcs := 0
		for rank < cheapRank && arcs < arcBudget && len(qs[i]) < most {
			source := a.pick(r)
			seen := 0
			a.heap.Visit(source, func(v uint32, distance float64) bool {
				if seen == rank {
					qs[i] = append(qs[i], a.ask(source, v, distance))
				}
				seen++
				arcs += 1 + len(a.peer.Heads(v))
				return seen <= rank && arcs < arcBudget
			})
		}
		for less := 1; less <= rank/nearly && len(qs[i]) < most; less++ {
			add(rank - less)
		}
	}
	return qs
}
