package hierarchy

import (
	"context"
	"slices"
)

const (
	// blockColumns keeps the labels that one source meets within a core's own cache.
	blockColumns = 1024
	// rowsPerItem is how many sources use a block while it is in that cache.
	rowsPerItem = 32
	// columnsPerItem is how many labels one item of parallel work writes into a block.
	// It is a multiple of a cache line.
	columnsPerItem = 64
)

// block holds the labels of some consecutive targets of a table, as a matrix with a
// column for each branch and a row for each depth. The columns are in order of rank, so
// those under any one ancestor of a source are neighbours, and that ancestor serves
// them all in one pass of the vector kernel.
type block[W lane] struct {
	start, end int      // the targets
	branches   []branch // by column
	ranks      []uint32 // of their first seeds
	labels     vector[W]
	// left and right lead outward from each column, by falling numbers of shared ancestors.
	left, right []step
	// exits has the first branch of each target, in order, and then any others.
	exits []exit
}

// exit leads from a column to its target. A target with no seed has a spare column,
// past the last, that stays infinite.
type exit struct {
	column, target uint32
	rest           total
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
			label := w.branchLabel(b.branches[column], down, false)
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
	b := block[W]{start: start, end: start}
	var branches []branch
	var keys []uint64 // a rank above the number of its branch
	var further []exit
	for ; b.end < t.targets.Len() && max(len(keys), len(b.exits)) < blockColumns; b.end++ {
		first, target := len(branches), uint32(b.end-start)
		b.exits = append(b.exits, exit{column: none, target: target})
		branches = t.appendBranches(branches, t.targets.At(b.end))
		for i := first; i < len(branches); i++ {
			keys = append(keys, uint64(t.Rank[branches[i][0].Vertex])<<32|uint64(i))
			if e := (exit{uint32(i), target, branches[i].rest()}); i == first {
				b.exits[target] = e
			} else {
				further = append(further, e)
			}
		}
	}
	slices.Sort(keys)
	count, height := len(keys), 0
	b.branches, b.ranks = make([]branch, count), make([]uint32, count)
	columns := append(make([]uint32, count, count+1), uint32(count)) // by branch, and the spare
	for column, key := range keys {
		b.branches[column], b.ranks[column] = branches[uint32(key)], uint32(key>>32)
		columns[uint32(key)] = uint32(column)
		height = max(height, int(t.Depth[b.ranks[column]])+1)
	}
	b.exits = append(b.exits, further...)
	for i := range b.exits {
		b.exits[i].column = columns[min(b.exits[i].column, uint32(count))]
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
