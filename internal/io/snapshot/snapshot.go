// Package snapshot writes a graph's arrays as they lie in memory, so that opening
// the file is a mapping and a check. docs/snapshot.md specifies it: a header, a
// table of sections, the sections, and a checksum for each block of all that.
package snapshot

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const (
	snapshotName    = "snapshot"
	snapshotMagic   = "\x89PPSP\r\n\x1a"
	snapshotVersion = 1
	sectionAlign    = 64
	checksumBlock   = 1 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

var errBigEndian = errors.New("snapshots need a little-endian processor")

func bigEndian() bool { return binary.NativeEndian.Uint16([]byte{0, 1}) == 1 }

type snapshotHeader struct {
	Magic    [8]byte
	Version  uint32
	Sections uint32
	Body     uint64 // the bytes before the checksums
}

type sectionEntry struct {
	// Tag starts with a capital if a reader that does not know it must refuse
	// the file.
	Tag          [4]byte
	Form         uint32 // the column.Form of a column; otherwise 0
	Offset, Size uint64
}

// summary is the section that holds a graph's single values.
type summary struct {
	Vertices, Edges          uint64
	FirstID                  int64
	MinWeight, MaxWeight     float64
	InitialBucketWidth       float64
	BoundScale, BoundStretch float64
	Dims, Landmarks, Width   uint32
	Metric                   geo.Metric
	Directed, Symmetric      bool
	Fractional, Wide, Hubs   bool
}

func summarize(g *layout.Graph) summary {
	p, points := g.Profile, g.Geometry
	return summary{
		uint64(g.Vertices), uint64(g.Edges), g.IDs.First, p.MinWeight, p.Weights.Max, p.InitialBucketWidth, points.Scale, points.Stretch,
		uint32(points.Dims), uint32(g.Landmarks.Count), uint32(g.Landmarks.Width), points.Metric,
		g.Directed, g.Symmetric, p.Weights.Fractional, p.Weights.Wide, p.Hubs,
	}
}

func (s summary) graph() *layout.Graph {
	g := &layout.Graph{
		Vertices: int(s.Vertices), Edges: int(s.Edges), Directed: s.Directed, Symmetric: s.Symmetric,
		IDs: ids.Table{Count: int(s.Vertices), First: s.FirstID},
		Profile: layout.Profile{
			Weights:   column.Range{Max: s.MaxWeight, Fractional: s.Fractional, Wide: s.Wide},
			MinWeight: s.MinWeight, InitialBucketWidth: s.InitialBucketWidth, Hubs: s.Hubs,
		},
		Geometry: geo.Geometry{Metric: s.Metric, Dims: int(s.Dims), Scale: s.BoundScale, Stretch: s.BoundStretch},
	}
	if s.Landmarks > 0 {
		g.Landmarks = layout.Landmarks{Count: int(s.Landmarks), Width: int(s.Width), Scale: 1}
	}
	return g
}

// The sections that are not arrays of the graph.
const (
	summaryTag = "SUMM"
	originTag  = "ORIG"
)
