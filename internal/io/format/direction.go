package format

import (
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
	if d.Directed = slices.Contains(twoWay, false); !d.Directed || !slices.Contains(twoWay, true) {
		return
	}
	d.Origin.Mixed = true
	tails, heads, weights, ids := d.Tails, d.Heads, d.Weights, d.EdgeIDs
	d.Tails, d.Heads, d.Weights, d.EdgeIDs = nil, nil, nil, nil
	for i, both := range twoWay {
		id := uint32(i + 1)
		if ids != nil {
			id = ids[i]
		}
		if d.AddEdge(tails[i], heads[i], weights[i], id); both && tails[i] != heads[i] {
			d.AddEdge(heads[i], tails[i], weights[i], id)
		}
	}
}
