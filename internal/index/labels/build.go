package labels

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

const (
	// The searches of one batch run side by side and cannot prune each other. A
	// batch is at most 1/batchShare of the hubs before it, which makes labels a few percent
	// longer. It does not depend on the team, so neither does the index.
	batchShare = 8
	// maxBatch bounds the memory of a batch's results.
	maxBatch = 1 << 12
	// blockSize is how many vertices make one item of a team's work.
	blockSize = 1 << 9
	// maxWriters bounds the goroutines that add a batch to the labels, since each
	// reads all of the batch to find its own vertices.
	maxWriters = 8
	// roundingSlack makes a tie of two sums of real weights that differ only by the
	// order of their terms. Without it half of all ties would not prune.
	roundingSlack = 1 + 0x1p-48
)

// narrow is the arithmetic of whole weights, for as long as distances are small.
var narrow = arithmetic[uint32]{infinity: 1 << 31, limit: 1 << 30, slack: 1}

// Build returns the labels of g. It gives up with an index.ErrUnsuitable as soon
// as they look too long to be of use, or beyond the budget.
func Build(ctx context.Context, g *layout.Graph, team pool.Team, budget index.Budget) (*Index, error) {
	weights := g.Profile.Weights
	if !weights.Fractional && weights.Max < float64(narrow.limit) {
		x, err := run(ctx, g, team, budget, narrow)
		if !errors.Is(err, errOverflow) {
			return x, err
		}
	}
	wide := arithmetic[float64]{infinity: math.Inf(1), limit: math.Inf(1), slack: 1}
	if weights.Fractional {
		wide.slack = roundingSlack
	}
	return run(ctx, g, team, budget, wide)
}

// builder holds a build. It names vertices by rank.
type builder[D distance] struct {
	arithmetic[D]
	graph        *layout.Graph
	team         pool.Team
	byRank       []uint32
	ranks        []uint32
	equalWeights bool
	arcs         []rankedArcs[D] // by side
	labels       [][][]entry[D]  // by side, then vertex
	searchers    []*searcher[D]  // by member of the team, made when first needed
}

func run[D distance](ctx context.Context, g *layout.Graph, team pool.Team, budget index.Budget, a arithmetic[D]) (*Index, error) {
	b := &builder[D]{arithmetic: a, graph: g, team: team, searchers: make([]*searcher[D], team.Size())}
	outlook := newForecast(g, budget, b.fixedBytes(), b.entryBytes())
	if err := outlook.check(); err != nil {
		return nil, err
	}
	if err := b.prepare(ctx); err != nil {
		return nil, err
	}
	nextDrop := firstDrop
	for done := 0; done < g.Vertices; {
		count := min(batchSize(done), g.Vertices-done)
		entries, err := b.addHubs(ctx, done, count)
		if err != nil {
			return nil, err
		}
		done += count
		outlook.add(done, entries)
		if err := outlook.check(); err != nil {
			return nil, err
		}
		if done >= nextDrop && !b.equalWeights {
			if err := b.dropCoveredArcs(ctx, done); err != nil {
				return nil, err
			}
			nextDrop *= dropEvery
		}
	}
	x, err := b.pack(ctx)
	if err != nil {
		return nil, err
	}
	budget.Report(1)
	return x, nil
}

// batchSize returns how many hubs follow the first done in one batch. It is a power
// of two, so that batches end where the stages of a forecast do.
func batchSize(done int) int {
	return min(1<<bits.Len(uint(done/batchShare/2)), maxBatch)
}

// Where weights differ, most arcs are longer than a way through some hub, and
// a build is twice as fast without them. They are dropped after firstDrop hubs, and
// again whenever there are dropEvery times as many.
const (
	firstDrop = 4
	dropEvery = 8
)

// fixedBytes returns the memory that a build takes however short the labels are.
func (b *builder[D]) fixedBytes() int64 {
	const ranking, rowBounds = 24, 12 // bytes a vertex
	vertices := int64(b.graph.Vertices)
	perSide := vertices*(rowBounds+int64(unsafe.Sizeof([]entry[D]{}))) + int64(b.graph.Out.Count())*int64(unsafe.Sizeof(arc[D]{}))
	perMember := vertices * int64(unsafe.Sizeof(b.infinity)+unsafe.Sizeof(state[D]{})+unsafe.Sizeof(visit[D]{})+unsafe.Sizeof(queued[D]{}))
	return vertices*ranking + perSide*int64(sideCount(b.graph)) + perMember*int64(b.team.Size())
}

// entryBytes returns the memory that an entry takes at the end of a build: once
// in a growing label, which has half as much again to spare, and once in the index.
func (b *builder[D]) entryBytes() int64 {
	return int64(unsafe.Sizeof(entry[D]{})) * 5 / 2
}

// prepare ranks the vertices and copies the arcs.
func (b *builder[D]) prepare(ctx context.Context) error {
	g := b.graph
	b.byRank, b.ranks = rankVertices(g)
	b.arcs = make([]rankedArcs[D], sideCount(g))
	b.labels = make([][][]entry[D], sideCount(g))
	err := b.team.Each(ctx, sideCount(g), func(_, side int) (err error) {
		b.labels[side] = make([][]entry[D], g.Vertices)
		b.arcs[side], err = rankArcs[D](ctx, g, side == backward, b.byRank, b.ranks)
		return err
	})
	if err != nil {
		return err
	}
	b.equalWeights = b.arcs[forward].equalWeights()
	return nil
}

// opposite returns the labels that a search along the arcs of a side adds to.
func (b *builder[D]) opposite(side int) [][]entry[D] { return b.labels[len(b.labels)-1-side] }

func (b *builder[D]) searcher(member int) *searcher[D] {
	if b.searchers[member] == nil {
		b.searchers[member] = newSearcher(b.graph.Vertices, b.arithmetic, b.equalWeights)
	}
	return b.searchers[member]
}

// addHubs searches from count vertices, starting at the rank first, and then adds
// them to the labels. It returns the number of new entries.
func (b *builder[D]) addHubs(ctx context.Context, first, count int) (entries int64, err error) {
	for _, s := range b.searchers {
		if s != nil {
			s.visits = s.visits[:0]
		}
	}
	sides := len(b.labels)
	found := make([][]visit[D], count*sides)
	err = b.team.Each(ctx, len(found), func(member, item int) (err error) {
		root, side := uint32(first+item/sides), item%sides
		found[item], err = b.searcher(member).search(ctx, root, &b.arcs[side], b.labels[side][root], b.opposite(side))
		return err
	})
	if err != nil {
		return 0, err
	}
	for _, visits := range found {
		entries += int64(len(visits))
	}
	// Each writer owns every so many runs of vertices, and takes the hubs in order.
	const run = 64
	writers := uint32(min(b.team.Size(), maxWriters, int(entries/blockSize)+1))
	return entries, b.team.Each(ctx, int(writers), func(_, writer int) error {
		for item, visits := range found {
			hub, labels := uint32(first+item/sides), b.opposite(item%sides)
			for _, v := range visits {
				if v.vertex/run%writers == uint32(writer) {
					labels[v.vertex] = append(labels[v.vertex], entry[D]{hub, v.parent, v.distance})
				}
			}
		}
		return nil
	})
}

func (b *builder[D]) dropCoveredArcs(ctx context.Context, done int) error {
	return b.eachVertex(ctx, done, func(member int, v uint32) {
		for side := range b.arcs {
			b.searcher(member).dropCoveredArcs(v, uint32(done), &b.arcs[side], b.labels[side][v], b.opposite(side))
		}
	})
}

// eachVertex shares the vertices from first on among the team.
func (b *builder[D]) eachVertex(ctx context.Context, first int, work func(member int, v uint32)) error {
	blocks := (b.graph.Vertices - first + blockSize - 1) / blockSize
	return b.team.Each(ctx, blocks, func(member, block int) error {
		start := first + block*blockSize
		for v := start; v < min(start+blockSize, b.graph.Vertices); v++ {
			work(member, uint32(v))
		}
		return nil
	})
}
