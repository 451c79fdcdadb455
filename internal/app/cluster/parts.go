package cluster

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

// MaxParts is the most parts of a graph.
const MaxParts = 1024

// blocksPerPart trades balance for rounds. A path takes a round for each block
// that it enters, and a search that stays in one block keeps one worker busy.
const blocksPerPart = 4

// WriteParts cuts g into count parts. The index goes to path, and the parts
// beside it.
func WriteParts(ctx context.Context, path string, g *graph.Graph, count int) error {
	if count < 1 || count > MaxParts {
		return fmt.Errorf("%w: %d parts; the range is 1 to %d", loader.ErrBadOption, count, MaxParts)
	}
	if layout.Of(g).Rules.BindRoutes() {
		return fmt.Errorf("%w; give --turns off to do without them, or give each worker the whole graph", turns.ErrInParts)
	}
	whole := layout.Of(g).Folded()
	whole.Rules = nil // What is left of them is for points, which a part does not take.
	part, err := describe(ctx, whole)
	if err != nil {
		return err
	}
	part.Count = uint32(count)
	part.Block = uint32(blockSize(whole, count))
	partition := partitionOf(g, part)
	save := func(path string, number int) error {
		part.Number = uint32(number)
		owns := func(v uint32) bool { return partition.Owner(graph.Vertex(whole.Ref(v))) == number-1 }
		return loader.Save(ctx, path, wrap(whole.Cut(part, owns)), loader.WithFormat("snapshot"))
	}
	for number := 1; number <= count; number++ {
		if err := save(PartPath(path, number), number); err != nil {
			return err
		}
	}
	return save(path, 0)
}

// blockSize returns the vertices in a block of a graph in count parts.
func blockSize(g *layout.Graph, count int) int {
	block := max(g.Vertices/(count*blocksPerPart), 1)
	if g.Profile.Hubs { // They come first, so one long block would hold most arcs.
		return min(block, messages.PageSize)
	}
	return block
}

// PartPath returns the file of a part, numbered from 1, given that of the index.
func PartPath(index string, number int) string {
	extension := filepath.Ext(index)
	return fmt.Sprintf("%s.part%d%s", strings.TrimSuffix(index, extension), number, extension)
}

// describe returns the Part of a piece of a graph. A whole graph is part 1 of 1,
// and takes a pass over its arrays. Its fingerprint is that of its snapshot,
// less any index and the notes on how it was read.
func describe(ctx context.Context, g *layout.Graph) (layout.Part, error) {
	if g.Part.Count > 0 {
		return g.Part, nil
	}
	bare := *g
	bare.Origin = layout.Origin{}
	bare.StoredIndex = nil
	sum := xxhash.New()
	err := loader.Write(ctx, sum, wrap(&bare), loader.WithFormat("snapshot"))
	return layout.Part{Fingerprint: sum.Sum64(), Arcs: uint64(g.Out.Count()), Number: 1, Count: 1}, err
}

// graphKey names what a client and its workers must agree on: the wire version,
// the graph, and how it is cut.
func graphKey(p layout.Part) string {
	return fmt.Sprintf("v%d-%016x-%d-%d", wire.Version, p.Fingerprint, p.Count, p.Block)
}

func partitionOf(g *graph.Graph, p layout.Part) *shard.Partition {
	return shard.NewPartition(g, shard.PartitionConfig{Shards: int(p.Count), Block: int(p.Block)})
}

func wrap(g *layout.Graph) *graph.Graph { return (*graph.Graph)(layout.Wrap(g)) }
