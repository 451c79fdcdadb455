package format

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
)

// ApplyDirections is for files in which each edge says whether it runs both
// ways. It makes the graph undirected if all do, and else gives each that does
// its second arc.
func (in *Input) ApplyDirections(d *build.Draft, twoWay []bool) {
	if in.Options.Directed != nil || len(twoWay) == 0 {
		return
	}
	d.Directed = slices.Contains(twoWay, false)
	if !d.Directed || !slices.Contains(twoWay, true) {
		return
	}
	d.Origin.Mixed = true
	refill(d, func(i int, tail, head uint32, weight float64, id uint32) {
		d.AddEdge(tail, head, weight, id)
		if twoWay[i] && tail != head {
			d.AddEdge(head, tail, weight, id)
		}
	})
}

// DropInfinite takes out the edges of infinite weight, which stands for no edge.
// The others keep their ids.
func (in *Input) DropInfinite(d *build.Draft) {
	if !slices.Contains(d.Weights, math.Inf(1)) {
		return
	}
	in.Note("edges: none where the weight is infinite")
	refill(d, func(_ int, tail, head uint32, weight float64, id uint32) {
		if !math.IsInf(weight, 1) {
			d.AddEdge(tail, head, weight, id)
		}
	})
}

// refill empties the draft's list of edges, and calls add with each that it had.
func refill(d *build.Draft, add func(i int, tail, head uint32, weight float64, id uint32)) {
	old := build.Draft{Tails: d.Tails, Heads: d.Heads, Weights: d.Weights, EdgeIDs: d.EdgeIDs}
	d.Tails, d.Heads = nil, nil
	d.Weights, d.EdgeIDs = nil, nil
	for i := range old.Tails {
		id := uint32(i + 1)
		if old.EdgeIDs != nil {
			id = old.EdgeIDs[i]
		}
		add(i, old.Tails[i], old.Heads[i], old.Weights[i], id)
	}
}
