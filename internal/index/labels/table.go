package labels

import (
	"context"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

const (
	// verticesPerTarget decides between the two kinds of table. Buckets take a pass
	// over all hubs to prepare, which pays once there is a target for every so many
	// vertices.
	verticesPerTarget = 1024
	// cellsPerItem makes an item of a bucket table about 100 µs long.
	cellsPerItem = 8192
)

func (s *labelSolver[N]) Table(ctx context.Context, targets *solver.Ends) (solver.Table, error) {
	if s.tracing() || targets.Len() <= s.index.graph.Vertices/verticesPerTarget {
		return &pairTable[N]{s, targets}, ctx.Err()
	}
	return newBucketTable(ctx, s, targets)
}

// pairTable answers each cell as a pair.
type pairTable[N column.Number] struct {
	*labelSolver[N]
	targets *solver.Ends
}

func (t *pairTable[N]) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	columns := t.targets.Len()
	return t.share(ctx, sources.Len()*columns, answersPerItem, func(q *query[N], from, to int) error {
		for cell := from; cell < to; cell++ {
			if cell == from || cell%columns == 0 {
				q.start(sources.At(cell / columns))
			}
			if err := q.answer(t.targets.At(cell%columns), out, cell); err != nil {
				return err
			}
		}
		return nil
	})
}

// bucketTable gives distances alone. It sorts the targets' entries into a bucket
// for each hub, so that a row reads only the hubs that its source has too.
type bucketTable[N column.Number] struct {
	*labelSolver[N]
	columns int
	offsets []int // the bucket of a hub is entries[offsets[hub]:offsets[hub+1]]
	entries []bucketEntry
}

type bucketEntry struct {
	target   int
	distance float64 // from the hub to the target, with the cost of the seed
}

func newBucketTable[N column.Number](ctx context.Context, s *labelSolver[N], targets *solver.Ends) (solver.Table, error) {
	defer runtime.KeepAlive(s.index)
	vertices := s.index.graph.Vertices
	offsets := make([]int, vertices+1)
	for target := range targets.Len() {
		for _, seed := range targets.At(target) {
			hubs, _ := s.backward.label(seed.Vertex)
			for _, hub := range hubs {
				offsets[hub]++
			}
		}
	}
	for hub := range vertices {
		offsets[hub+1] += offsets[hub]
	}
	// Each offset is now the end of its bucket, and falls to the start as it fills.
	entries := make([]bucketEntry, offsets[vertices])
	for target := targets.Len() - 1; target >= 0; target-- {
		if target%cancelEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, seed := range targets.At(target) {
			hubs, distances := s.backward.label(seed.Vertex)
			for i, hub := range hubs {
				offsets[hub]--
				entries[offsets[hub]] = bucketEntry{target, float64(distances[i]) + seed.Cost}
			}
		}
	}
	return &bucketTable[N]{s, targets.Len(), offsets, entries}, nil
}

func (t *bucketTable[N]) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	defer runtime.KeepAlive(t.index)
	rows := cellsPerItem/t.columns + 1
	return t.team.Each(ctx, (sources.Len()+rows-1)/rows, func(_, item int) error {
		for i := item * rows; i < min((item+1)*rows, sources.Len()); i++ {
			t.fill(out.Distances[i*t.columns:(i+1)*t.columns], sources.At(i))
		}
		return nil
	})
}

func (t *bucketTable[N]) fill(row []float64, source solver.End) {
	for target := range row {
		row[target] = math.Inf(1)
	}
	for _, seed := range source {
		hubs, distances := t.forward.label(seed.Vertex)
		for i, hub := range hubs {
			toHub := seed.Cost + float64(distances[i])
			for _, e := range t.entries[t.offsets[hub]:t.offsets[hub+1]] {
				// Distances are not negative, so their bits have the same order, and
				// the least of two integers takes no branch.
				least := min(math.Float64bits(row[e.target]), math.Float64bits(toHub+e.distance))
				row[e.target] = math.Float64frombits(least)
			}
		}
	}
}
