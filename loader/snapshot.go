package loader

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"unsafe"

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
	Form         uint32 // the layout.Form of a column; otherwise 0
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
	Metric                   layout.Metric
	Directed, Symmetric      bool
	Fractional, Wide, Hubs   bool
}

func summarize(g *layout.Graph) summary {
	p, geo := g.Profile, g.Geometry
	return summary{
		uint64(g.Vertices), uint64(g.Edges), g.IDs.First, p.MinWeight, p.Weights.Max, p.Grain, geo.Scale, geo.Stretch,
		uint32(geo.Dims), uint32(g.Landmarks.Count), uint32(g.Landmarks.Width), geo.Metric,
		g.Directed, g.Symmetric, p.Weights.Fractional, p.Weights.Wide, p.Hubs,
	}
}

func (s summary) graph() *layout.Graph {
	g := &layout.Graph{
		Vertices: int(s.Vertices), Edges: int(s.Edges), Directed: s.Directed, Symmetric: s.Symmetric,
		IDs: layout.IDs{Count: int(s.Vertices), First: s.FirstID},
		Profile: layout.Profile{
			Weights:   layout.Range{Max: s.MaxWeight, Fractional: s.Fractional, Wide: s.Wide},
			MinWeight: s.MinWeight, Grain: s.Grain, Hubs: s.Hubs,
		},
		Geometry: layout.Geometry{Metric: s.Metric, Dims: int(s.Dims), Scale: s.BoundScale, Stretch: s.BoundStretch},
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
	get func() ([]byte, layout.Form)
	// set points the array at data, and reports whether data has a valid shape.
	set func(data []byte, form layout.Form) bool
}

// arraySections lists the arrays that a snapshot of g stores. Those that In
// shares with Out are left out.
func arraySections(g *layout.Graph) []section {
	sections := []section{
		array("INDX", &g.Index), array("POSN", &g.Position), array("COMP", &g.Components),
		array("IDNU", &g.IDs.Numbers), array("IDTX", &g.IDs.Text), array("IDEN", &g.IDs.Ends),
		array("OOFF", &g.Out.Offsets), array("OHED", &g.Out.Heads), column("OWGT", &g.Out.Weights), array("OEDG", &g.Out.Edges),
		array("CORD", &g.Geometry.Coords), column("LMRK", &g.Landmarks.Distances), column("LENG", &g.Lengths),
	}
	sections = append(sections, partSection(&g.Part))
	if g.Directed {
		sections = append(sections, array("IEDG", &g.In.Edges))
	}
	if !g.Symmetric {
		sections = append(sections, array("IOFF", &g.In.Offsets), array("IHED", &g.In.Heads), column("IWGT", &g.In.Weights))
	}
	return sections
}

// partSection is empty for a whole graph.
func partSection(p *layout.Part) section {
	return section{
		"PART",
		func() (data []byte, _ layout.Form) {
			if p.Count > 0 {
				data, _ = binary.Append(nil, binary.LittleEndian, p) // It fails only for a type of no fixed size.
			}
			return data, 0
		},
		func(data []byte, _ layout.Form) bool {
			_, err := binary.Decode(data, binary.LittleEndian, p)
			return err == nil
		},
	}
}

type element interface{ layout.Number | int64 | uint64 }

func array[E element](tag string, s *[]E) section {
	return section{
		tag,
		func() ([]byte, layout.Form) { return recast[byte](*s), 0 },
		func(data []byte, _ layout.Form) bool {
			*s = recast[E](data)
			return len(recast[byte](*s)) == len(data)
		},
	}
}

func column(tag string, c *layout.Column) section {
	return section{
		tag,
		func() ([]byte, layout.Form) {
			if *c == nil {
				return nil, 0
			}
			return columnForms[(*c).Form()].bytes(*c), (*c).Form()
		},
		func(data []byte, form layout.Form) bool {
			*c = columnForms[form].view(data)
			return len(data)%form.Size() == 0
		},
	}
}

// columnForm converts between a column of one form and its bytes.
type columnForm struct {
	bytes func(layout.Column) []byte
	view  func([]byte) layout.Column
}

var columnForms = [...]columnForm{
	layout.Uint8: formOf[uint8](), layout.Uint16: formOf[uint16](), layout.Uint32: formOf[uint32](),
	layout.Float32: formOf[float32](), layout.Float64: formOf[float64](),
}

func formOf[N layout.Number]() columnForm {
	return columnForm{
		func(c layout.Column) []byte { return recast[byte](c.(layout.Values[N])) },
		func(data []byte) layout.Column { return layout.Values[N](recast[N](data)) },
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
