package loader

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// A snapshot is a graph's arrays as they lie in memory, so opening one is a
// mapping and a check. docs/snapshot.md specifies it: a header, a table of
// sections, the sections, and a checksum for each block of all that.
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
	Grain                    float64
	BoundScale, BoundStretch float64
	Dims, Landmarks, Width   uint32
	Metric                   geo.Metric
	Directed, Symmetric      bool
	Fractional, Wide, Hubs   bool
}

func summarize(g *layout.Graph) summary {
	p, points := g.Profile, g.Geometry
	return summary{
		uint64(g.Vertices), uint64(g.Edges), g.IDs.First, p.MinWeight, p.Weights.Max, p.Grain, points.Scale, points.Stretch,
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
			MinWeight: s.MinWeight, Grain: s.Grain, Hubs: s.Hubs,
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

// section ties a tag to the place of an array, for writing and for reading.
type section struct {
	tag string
	get func() ([]byte, column.Form)
	// set points the array at data, and reports whether data has a valid shape.
	set func(data []byte, form column.Form) bool
}

// arraySections lists the arrays that a snapshot of g stores. Those that In
// shares with Out are left out.
func arraySections(g *layout.Graph) []section {
	sections := []section{
		array("INDX", &g.Index), array("POSN", &g.Position), array("COMP", &g.Components),
		array("IDNU", &g.IDs.Numbers), array("IDTX", &g.IDs.Text), array("IDEN", &g.IDs.Ends),
		array("OOFF", &g.Out.Offsets), array("OHED", &g.Out.Heads), numbers("OWGT", &g.Out.Weights), array("OEDG", &g.Out.Edges),
		array("CORD", &g.Geometry.Coords), numbers("LMRK", &g.Landmarks.Distances), numbers("LENG", &g.Lengths),
	}
	sections = append(sections, partSection(&g.Part))
	if g.Directed {
		sections = append(sections, array("IEDG", &g.In.Edges))
	}
	if !g.Symmetric {
		sections = append(sections, array("IOFF", &g.In.Offsets), array("IHED", &g.In.Heads), numbers("IWGT", &g.In.Weights))
	}
	return sections
}

// partSection is empty for a whole graph.
func partSection(p *layout.Part) section {
	return section{
		"PART",
		func() (data []byte, _ column.Form) {
			if p.Count > 0 {
				data, _ = binary.Append(nil, binary.LittleEndian, p) // It fails only for a type of no fixed size.
			}
			return data, 0
		},
		func(data []byte, _ column.Form) bool {
			_, err := binary.Decode(data, binary.LittleEndian, p)
			return err == nil
		},
	}
}

type element interface{ column.Number | int64 | uint64 }

func array[E element](tag string, s *[]E) section {
	return section{
		tag,
		func() ([]byte, column.Form) { return recast[byte](*s), 0 },
		func(data []byte, _ column.Form) bool {
			*s = recast[E](data)
			return len(recast[byte](*s)) == len(data)
		},
	}
}

func numbers(tag string, c *column.Column) section {
	return section{
		tag,
		func() ([]byte, column.Form) {
			if *c == nil {
				return nil, 0
			}
			return columnForms[(*c).Form()].bytes(*c), (*c).Form()
		},
		func(data []byte, form column.Form) bool {
			*c = columnForms[form].view(data)
			return len(data)%form.Size() == 0
		},
	}
}

// columnForm converts between a column of one form and its bytes.
type columnForm struct {
	bytes func(column.Column) []byte
	view  func([]byte) column.Column
}

var columnForms = [...]columnForm{
	column.Uint8: formOf[uint8](), column.Uint16: formOf[uint16](), column.Uint32: formOf[uint32](),
	column.Float32: formOf[float32](), column.Float64: formOf[float64](),
}

func formOf[N column.Number]() columnForm {
	return columnForm{
		func(c column.Column) []byte { return recast[byte](c.(column.Values[N])) },
		func(data []byte) column.Column { return column.Values[N](recast[N](data)) },
	}
}

// recast views the memory of s, which must be aligned for To, as another type.
func recast[To, From element](s []From) []To {
	n := uintptr(len(s)) * unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&s[0])), n)
}
