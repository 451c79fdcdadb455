package shard

import (
	"math/bits"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/messages"
)

// Partition deals a graph's vertices to shards, in blocks, round-robin. A block
// is a compact region, so few arcs leave it, and a moving frontier crosses many
// blocks, so every shard has a share of it. A Partition is immutable and serves
// every version of its graph.
type Partition struct {
	shards    int
	blockBits uint8
	pageBits  uint8
}

// PartitionConfig says how to cut a graph.
type PartitionConfig struct {
	// Shards is the number of owners; at least 1.
	Shards int
	// Block is the vertices in a block, rounded down to a power of two. With 0
	// it suits shards that share a machine. Larger blocks mean fewer messages
	// and a worse balance.
	Block int
}

// NewPartition cuts g.
func NewPartition(g *graph.Graph, config PartitionConfig) *Partition {
	l := layout.Of(g)
	shards, block := max(config.Shards, 1), config.Block
	if block <= 0 {
		block = defaultBlock(l, shards)
	}
	p := &Partition{shards: shards, blockBits: uint8(bits.Len(uint(min(block, 1<<30))) - 1)}
	p.pageBits = min(p.blockBits, uint8(bits.Len(messages.PageSize)-1))
	return p
}

func defaultBlock(g *layout.Graph, shards int) int {
	const region = 4096
	switch {
	case shards == 1:
		return region
	case g.Vertices < messages.PageSize: // Too few for whole pages.
		return max(g.Vertices/(4*shards), 1)
	case g.Profile.Hubs: // No block is a region, and the first hold most arcs.
		return messages.PageSize
	}
	return min(max(g.Vertices/(64*shards), messages.PageSize), region)
}

// Shards returns the number of shards.
func (p *Partition) Shards() int { return p.shards }

// Owner returns the number of the shard that owns v.
func (p *Partition) Owner(v graph.Vertex) int { return p.owner(layout.Ref(v).Index()) }

func (p *Partition) owner(v uint32) int { return int(v >> p.blockBits % uint32(p.shards)) }
