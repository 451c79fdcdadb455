package shard

import (
	"math/bits"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
)

// Partition deals a graph's vertices to shards, in blocks, round-robin. A block
// is a compact region, so few arcs leave it, and a moving frontier crosses many
// blocks, so every shard has a share of it. A Partition is immutable and serves
// every version of its graph.
type Partition struct {
	shards int
	// A block has 1<<blockBits vertices, and a page of labels 1<<pageBits. A page is
	// never larger than a block, so it has one owner.
	blockBits, pageBits uint8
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

const (
	// maxBlock keeps the shift by blockBits within a vertex number.
	maxBlock = 1 << 30
	// regionBlock is the largest default. On a road map it is about 64 vertices across,
	// so that a few percent of the arcs leave it.
	regionBlock = 4096
	// blocksPerShard is enough that every shard has a part of most frontiers.
	blocksPerShard = 64
	// tinyBlocksPerShard is for a graph of less than a page, where balance hardly matters.
	tinyBlocksPerShard = 4
)

// NewPartition cuts g.
func NewPartition(g *graph.Graph, config PartitionConfig) *Partition {
	shards := max(config.Shards, 1)
	block := min(config.Block, maxBlock)
	if block <= 0 {
		block = defaultBlock(layout.Of(g), shards)
	}
	return &Partition{shards: shards, blockBits: log2(block), pageBits: log2(min(block, labels.PageSize))}
}

func log2(n int) uint8 { return uint8(bits.Len(uint(n)) - 1) }

func defaultBlock(g *layout.Graph, shards int) int {
	switch {
	case shards == 1:
		return regionBlock
	case g.Vertices < labels.PageSize:
		return max(g.Vertices/(tinyBlocksPerShard*shards), 1)
	case g.Profile.Hubs: // No block is a region, and the first ones hold most arcs.
		return labels.PageSize
	}
	return min(max(g.Vertices/(blocksPerShard*shards), labels.PageSize), regionBlock)
}

// Shards returns the number of shards.
func (p *Partition) Shards() int { return p.shards }

// Owner returns the number of the shard that owns v.
func (p *Partition) Owner(v graph.Vertex) int { return p.owner(layout.Ref(v).Index()) }

func (p *Partition) owner(v uint32) int { return int((v >> p.blockBits) % uint32(p.shards)) }
