package hierarchy

import (
	"cmp"
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

var (
	// blockSeeds keeps the labels that one source meets within a core's own cache.
	blockSeeds = 1024
	// rowsPerItem is how many sources use a block while it is in that cache.
	rowsPerItem = 32
)

// columnsPerItem is how many labels one item of parallel work writes into a block.
// It is a multiple of a cache line.
const columnsPerItem = 64

// block holds the labels of some consecutive targets of a table, as a matrix with a
// column for each seed and a row for each depth. The columns are in order of rank, so
// the seeds under any one ancestor of a source are neighbours, and that ancestor
// serves them all in one pass of the vector kernel.
type block[W lane] struct {
	start, end int      // the targets
	ranks      []uint32 // by column
	columns    []uint32 // by seed, in the order of the targets
	costs      []float64
	lengths    []float64 // of the seeds, like costs
	single     bool      // every target has one seed
	labels     vector[W]
	// left and right lead outward from each column: to the nearest that has fewer
	// ancestors in common with it than its next neighbour has.
	left, right []step
}

// step leads from a column over those that share at least so many ancestors with it.
type step struct{ to, shared int32 }

func (t *table[W]) makeBlocks(ctx context.Context) error {
	var blocks []block[W]
	type item struct{ block, column int }
	var items []item
	for start := 0; start < t.targets.Len(); {
		b := t.planBlock(start)
		for column := 0; column < len(b.ranks); column += columnsPerItem {
			items = append(items, item{len(blocks), column})
		}
		blocks = append(blocks, b)
		start = b.end
	}
	err := t.team.Each(ctx, len(items), func(_, i int) error {
		w := t.acquire(t.carrying)
		defer w.release()
		b := &blocks[items[i].block]
		for column := items[i].column; column < min(items[i].column+columnsPerItem, len(b.ranks)); column++ {
			label := w.label(b.ranks[column], down, false)
			scatter(b.labels.Weights[column:], label.Weights, b.stride())
			if t.carrying {
				scatter(b.labels.Lengths[column:], label.Lengths, b.stride())
			}
		}
		return nil
	})
	if err == nil {
		t.blocks = blocks
	}
	return err
}

func scatter[W lane](column, label []W, stride int) {
	for depth, value := range label {
		column[depth*stride] = value
	}
}

// stride is an odd number of cache lines, so that a column spreads over the cache.
func (b *block[W]) stride() int {
	const line = 16
	return (len(b.ranks)+line-1)&^(line-1) | line
}

// planBlock returns the block that begins with a target, without its labels.
func (t *table[W]) planBlock(start int) block[W] {
	b := block[W]{start: start, end: start, single: true}
	var keys []uint64 // a rank above the number of its seed
	for ; b.end < t.targets.Len() && len(keys) < blockSeeds; b.end++ {
		target := t.targets.At(b.end)
		b.single = b.single && len(target) == 1
		for _, seed := range target {
			keys = append(keys, uint64(t.Rank[seed.Vertex])<<32|uint64(len(keys)))
			b.costs, b.lengths = append(b.costs, seed.Cost), append(b.lengths, seed.Length)
		}
	}
	slices.Sort(keys)
	count, height := len(keys), 0
	b.ranks, b.columns = make([]uint32, count), make([]uint32, count)
	for column, key := range keys {
		b.ranks[column], b.columns[uint32(key)] = uint32(key>>32), uint32(column)
		height = max(height, int(t.Depth[b.ranks[column]])+1)
	}
	b.labels = newVector[W](height*b.stride(), t.carrying)
	b.left, b.right = make([]step, count), make([]step, count)
	for i := 1; i < count; i++ {
		shared := int32(t.Shared(b.ranks[i-1], b.ranks[i]))
		b.left[i], b.right[i-1] = step{int32(i - 1), shared}, step{int32(i), shared}
	}
	for i := range count {
		lengthen(b.left, i)
		lengthen(b.right, count-1-i)
	}
	return b
}

// lengthen makes step i as long as it can be, given that those beyond it are.
func lengthen(steps []step, i int) {
	for s := &steps[i]; s.shared > 0 && steps[s.to].shared >= s.shared; {
		s.to = steps[s.to].to
	}
}

// joinLabels fills the rows from the blocks. It takes the sources in order of rank,
// since neighbours meet the same parts of a block.
func (t *table[W]) joinLabels(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	if t.blocks == nil {
		if err := t.makeBlocks(ctx); err != nil {
			return err
		}
	}
	type source struct{ row, rank uint32 }
	sorted := make([]source, sources.Len())
	for i := range sorted {
		sorted[i].row = uint32(i)
		if end := sources.At(i); len(end) > 0 {
			sorted[i].rank = t.Rank[end[0].Vertex]
		}
	}
	slices.SortFunc(sorted, func(a, b source) int { return cmp.Compare(a.rank, b.rank) })
	const itemsPerMember = 4 // Several items each let the members finish together.
	size := max(min(rowsPerItem, len(sorted)/(itemsPerMember*t.team.Size())), 1)
	return t.team.Each(ctx, (len(sorted)+size-1)/size, func(_, item int) error {
		w := t.acquire(t.carrying)
		defer w.release()
		for i := 0; i < len(t.blocks) && ctx.Err() == nil; i++ {
			for _, s := range sorted[item*size : min((item+1)*size, len(sorted))] {
				t.joinRow(w, &t.blocks[i], sources.At(int(s.row)), out, int(s.row)*t.targets.Len())
			}
		}
		return nil
	})
}

// joinRow writes the cells from a source to the targets of a block, in the row that
// begins at the answer first.
func (t *table[W]) joinRow(w *workspace[W], b *block[W], source solver.End, out *solver.Answers, first int) {
	distances := out.Distances[first+b.start : first+b.end]
	var lengths []float64
	if out.Lengths != nil {
		lengths = out.Lengths[first+b.start : first+b.end]
	}
	if len(source) == 1 && b.single {
		cells := t.joinSeed(w, b, source[0])
		gather(distances, cells.Weights, b.columns, source[0].Cost, b.costs)
		if lengths != nil {
			for j, column := range b.columns {
				lengths[j] = source[0].Length + float64(cells.Length(int(column))) + b.lengths[j]
			}
		}
		return
	}
	minplus.Fill(distances, noTotal().distance)
	clear(lengths)
	for _, start := range source {
		cells := t.joinSeed(w, b, start)
		seed := 0
		for j := range distances {
			for stop := seed + len(t.targets.At(b.start+j)); seed < stop; seed++ {
				column := int(b.columns[seed])
				distance := start.Cost + minplus.Widen(cells.Weights[column]) + b.costs[seed]
				if lengths != nil {
					length := start.Length + float64(cells.Length(column)) + b.lengths[seed]
					if t.slack.Prefers(distance, length, distances[j], lengths[j]) {
						lengths[j] = length
					}
				}
				distances[j] = min(distances[j], distance)
			}
		}
	}
}

func gather[W lane](distances []float64, cells []W, columns []uint32, cost float64, costs []float64) {
	distances, costs = distances[:len(columns)], costs[:len(columns)]
	for j, column := range columns {
		distances[j] = cost + minplus.Widen(cells[column]) + costs[j]
	}
}

// joinSeed returns the distance from the vertex of a seed to each column of a block.
// From the vertex's deepest ancestor to its root, the range of the columns under the
// ancestor only widens.
func (t *table[W]) joinSeed(w *workspace[W], b *block[W], seed solver.Seed) vector[W] {
	count, stride := len(b.ranks), b.stride()
	if len(w.cells.Weights) < count {
		w.cells = newVector[W](count, t.numbers.lengths)
	}
	cells := w.sized(w.cells, count)
	minplus.Fill(cells.Weights, minplus.Infinity[W]())
	clear(cells.Lengths)

	r := t.Rank[seed.Vertex]
	label := w.label(r, up, len(t.blocks) > 1)
	start, _ := slices.BinarySearch(b.ranks, r)
	end := start
	var left, right step // to the next columns outside the range
	if start > 0 {
		left = step{int32(start - 1), int32(t.Shared(r, b.ranks[start-1]))}
	}
	if end < count {
		right = step{int32(end), int32(t.Shared(r, b.ranks[end]))}
	}
	for depth := int(max(left.shared, right.shared)) - 1; depth >= 0; depth-- {
		for int(left.shared) > depth {
			start, left = int(left.to), b.left[left.to]
		}
		for int(right.shared) > depth {
			end, right = int(right.to)+1, b.right[right.to]
		}
		switch weight, at := label.Weights[depth], depth*stride; {
		case weight == minplus.Infinity[W]():
		case t.carrying:
			minplus.Carry(cells.Slice(start, end), b.labels.Slice(at+start, at+end), weight, label.Lengths[depth], t.slack)
		default:
			minplus.Relax(cells.Weights[start:end], b.labels.Weights[at+start:at+end], weight)
		}
	}
	return cells
}
