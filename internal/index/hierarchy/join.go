package hierarchy

import (
	"cmp"
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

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
		var branches []branch
		for i := 0; i < len(t.blocks) && ctx.Err() == nil; i++ {
			for _, s := range sorted[item*size : min((item+1)*size, len(sorted))] {
				branches = t.appendBranches(branches[:0], sources.At(int(s.row)))
				t.joinRow(w, &t.blocks[i], branches, out, int(s.row)*t.targets.Len())
			}
		}
		return nil
	})
}

// joinRow writes the cells from a source to the targets of a block, in the row that
// begins at the answer first.
func (t *table[W]) joinRow(w *workspace[W], b *block[W], source []branch, out *solver.Answers, first int) {
	distances := out.Distances[first+b.start : first+b.end]
	var lengths []float64
	if out.Lengths != nil {
		lengths = out.Lengths[first+b.start : first+b.end]
	}
	if len(source) == 0 {
		minplus.Fill(distances, noTotal().distance)
	}
	for i, from := range source {
		cells, rest, exits := t.joinBranch(w, b, from), from.rest(), b.exits
		if i == 0 { // There is nothing to compare with yet.
			gather(distances, lengths, cells, rest, exits)
			exits = exits[len(distances):]
		}
		for _, e := range exits {
			distance := rest.distance + minplus.Widen(cells.Weights[e.column]) + e.rest.distance
			if lengths != nil {
				length := rest.length + float64(cells.Length(int(e.column))) + e.rest.length
				if t.slack.Prefers(distance, length, distances[e.target], lengths[e.target]) {
					lengths[e.target] = length
				}
			}
			distances[e.target] = min(distances[e.target], distance)
		}
	}
}

// gather writes the way to each target by its first exit.
func gather[W lane](distances, lengths []float64, cells vector[W], rest total, exits []exit) {
	for j := range exits[:len(distances)] {
		distances[j] = rest.distance + minplus.Widen(cells.Weights[exits[j].column]) + exits[j].rest.distance
	}
	for j := range exits[:len(lengths)] {
		lengths[j] = rest.length + float64(cells.Length(int(exits[j].column))) + exits[j].rest.length
	}
}

// joinBranch returns the distance from the label of a branch to each column of a block.
// From the branch's deepest ancestor to its root, the range of the columns under the
// ancestor only widens.
func (t *table[W]) joinBranch(w *workspace[W], b *block[W], from branch) vector[W] {
	count, stride := len(b.ranks), b.stride()
	if len(w.cells.Weights) <= count {
		w.cells = newVector[W](count+1, t.numbers.lengths)
	}
	cells := w.sized(w.cells, count+1)
	minplus.Fill(cells.Weights, minplus.Infinity[W]())
	clear(cells.Lengths)

	r := t.Rank[from[0].Vertex]
	label := w.branchLabel(from, up, len(t.blocks) > 1)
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
