package labels

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// pack copies the labels into an Index, with the narrowest distances that fit.
func (b *builder[D]) pack(ctx context.Context) (*Index, error) {
	var longest D
	for _, s := range b.searchers {
		if s != nil {
			longest = max(longest, s.longest)
		}
	}
	fractional := b.graph.Profile.Weights.Fractional
	switch (column.Range{Max: float64(longest), Fractional: fractional, Wide: true}).Form() {
	case column.Uint8:
		return pack[uint8](ctx, b)
	case column.Uint16:
		return pack[uint16](ctx, b)
	case column.Uint32:
		return pack[uint32](ctx, b)
	default:
		return pack[float64](ctx, b)
	}
}

func pack[N column.Number, D distance](ctx context.Context, b *builder[D]) (*Index, error) {
	x := &Index{graph: b.graph}
	for _, labels := range b.labels {
		offsets := make([]uint32, len(labels)+1)
		for v, rank := range b.ranks {
			offsets[v+1] = offsets[v] + uint32(len(labels[rank]))
		}
		entries := int(offsets[len(labels)])
		hubs := column.Large[uint32](entries)
		parents := column.Large[uint32](entries)
		distances := column.Large[N](entries)
		err := b.eachVertex(ctx, 0, func(_ int, v uint32) {
			at := offsets[v]
			for _, e := range labels[b.ranks[v]] {
				hubs[at] = e.hub
				parents[at] = b.byRank[e.parent]
				distances[at] = N(e.distance)
				at++
			}
		})
		if err != nil {
			return nil, err
		}
		x.sides = append(x.sides, side{offsets, hubs, column.Values[N](distances), parents})
	}
	return x, nil
}
