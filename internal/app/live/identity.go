package live

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// identity tells one graph from another by its ids, edges and weights. It does not
// depend on the file's format or on the numbering in memory, so a graph and its
// snapshot have the same one.
type identity struct {
	Vertices int    `json:"vertices"`
	Arcs     int    `json:"arcs"`
	Directed bool   `json:"directed"`
	IDs      string `json:"ids"`
	Edges    string `json:"edges"`
	Weights  string `json:"weights"`
}

func identify(g *layout.Graph) identity {
	var ids, edges, weights uint64
	var item []byte
	out := &g.Topology.Out
	for v := range uint32(g.Vertices) {
		item = g.AppendID(item[:0], v)
		ids += xxhash.Sum64(item)
		for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
			item = binary.LittleEndian.AppendUint32(item[:0], g.Position[v])
			item = binary.LittleEndian.AppendUint32(item, g.Position[out.Heads[arc]])
			item = binary.LittleEndian.AppendUint32(item, out.Edges[arc])
			edges += xxhash.Sum64(item)
			// Weights computed from coordinates differ in their last digits between processors.
			item = binary.LittleEndian.AppendUint32(item, math.Float32bits(float32(g.Metric.Weight(arc))))
			weights += xxhash.Sum64(item)
		}
	}
	hex := func(sum uint64) string { return fmt.Sprintf("%016x", sum) }
	return identity{g.Vertices, g.Topology.Arcs(), g.Directed, hex(ids), hex(edges), hex(weights)}
}

// differenceFrom says how the graph that a state was made for differs from the one
// that is given now. It is "" if they are the same.
func (made identity) differenceFrom(given identity) string {
	switch {
	case made.Directed != given.Directed:
		return "one of the two is directed, and the other is not"
	case made.Vertices != given.Vertices || made.Arcs != given.Arcs:
		return fmt.Sprintf("that had %d vertices and %d arcs, and this has %d and %d", made.Vertices, made.Arcs, given.Vertices, given.Arcs)
	case made.IDs != given.IDs:
		return "its vertices had other ids"
	case made.Edges != given.Edges:
		return "it had other edges, or had them in another order"
	case made.Weights != given.Weights:
		return "its edges had other weights"
	}
	return ""
}
