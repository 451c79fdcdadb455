package csr

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// binaryRows is the compressed rows that GAP and GBBS files share: a 64-bit
// offset for each vertex and one more, then the arcs. An arc is a 32-bit head,
// and in a weighted file a 32-bit weight. Vertices are numbered from 0.
type binaryRows struct {
	vertices, arcs uint64
	weighted       bool
}

// plausible also keeps size from overflowing.
func (r binaryRows) plausible() bool {
	return r.vertices <= layout.MaxVertices && r.arcs <= layout.MaxArcs
}

func (r binaryRows) arcSize() uint64 {
	if r.weighted {
		return 8
	}
	return 4
}

func (r binaryRows) size() uint64 { return 8*(r.vertices+1) + r.arcs*r.arcSize() }

// misfit is the error for a file of the wrong length.
func (r binaryRows) misfit(size int) error {
	if !r.plausible() {
		return fmt.Errorf("the header claims %d vertices and %d arcs; the limits are %d and %d",
			r.vertices, r.arcs, layout.MaxVertices, uint64(layout.MaxArcs))
	}
	return fmt.Errorf("the file's %d bytes do not fit the header's %d vertices and %d arcs; is it cut off?", size, r.vertices, r.arcs)
}

// read adds the rows at the start of data, which is long enough, to the draft.
// In an undirected draft each edge must be there both ways, and is added once.
func (r binaryRows) read(in *format.Input, data []byte, d *build.Draft) error {
	if err := in.CheckRoom(int64(r.arcs), int64(r.vertices)); err != nil {
		return err
	}
	le := binary.LittleEndian
	if le.Uint64(data) != 0 || le.Uint64(data[8*r.vertices:]) != r.arcs {
		return errors.New("the offsets do not run from 0 to the number of arcs")
	}
	d.Names.Declare(0, int(r.vertices))
	edges := int(r.arcs)
	if !d.Directed {
		edges /= 2
	}
	in.Grow(d, int64(edges))
	arcs, step := data[8*(r.vertices+1):], r.arcSize()
	var unmatched uint64 // a sum of hashes, in which an arc and its twin cancel
	for tail := range r.vertices {
		from, to := le.Uint64(data[8*tail:]), le.Uint64(data[8*tail+8:])
		if from > to || to > r.arcs {
			return fmt.Errorf("the offsets of vertex %d are out of order", tail)
		}
		for at := from * step; at < to*step; at += step {
			head, weight := uint64(le.Uint32(arcs[at:])), int32(1)
			if r.weighted {
				weight = int32(le.Uint32(arcs[at+4:]))
			}
			if head >= r.vertices {
				return fmt.Errorf("an arc of vertex %d leads to %d, but the last vertex is %d", tail, head, r.vertices-1)
			}
			if weight < 0 {
				return fmt.Errorf("the arc from %d to %d: %w", tail, head, layout.CheckWeight(float64(weight), ""))
			}
			u, v := uint32(tail), uint32(head)
			if d.Directed || u <= v {
				d.Add(u, v, float64(weight))
			}
			unmatched += layout.HashArc(u, v, uint32(weight)) - layout.HashArc(v, u, uint32(weight))
		}
	}
	if !d.Directed && unmatched != 0 {
		return errors.New("the file says that it is undirected, but some arc has no twin; give WithDirected(true) to read the arcs as they are")
	}
	return nil
}
