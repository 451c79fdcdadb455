package csr

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// The serialized graphs of the GAP benchmark suite: a byte that is 1 if the
// graph is directed, the 64-bit numbers of arcs and of vertices, then
// binaryRows, and for a directed graph those of its reverse. Only the name and
// the length tell .wsg, which has weights, from .sg.

const gapHeader = 17

func gapRows(data []byte) (rows binaryRows, directed, ok bool) {
	if len(data) < gapHeader+8 || data[0] > 1 {
		return rows, false, false
	}
	le := binary.LittleEndian
	return binaryRows{arcs: le.Uint64(data[1:]), vertices: le.Uint64(data[9:])}, data[0] == 1, le.Uint64(data[gapHeader:]) == 0
}

func sniffGAP(in *format.Input) bool {
	rows, _, ok := gapRows(in.Head)
	return ok && rows.plausible() && rows.vertices > 0
}

func readGAP(in *format.Input, d *build.Draft) error {
	data, release, err := in.Bytes()
	if err != nil {
		return err
	}
	defer release()
	rows, directed, ok := gapRows(data)
	if !ok {
		return errors.New("the header is cut off, or is not that of a GAP serialized graph")
	}
	copies := uint64(1)
	if directed {
		copies = 2
	}
	fits := func() bool { return rows.plausible() && uint64(len(data)) == gapHeader+copies*rows.size() }
	// A name that promises weights holds, or a file cut in the right place would pass for .sg.
	promised := in.Extension() == ".wsg" || strings.EqualFold(in.Options.Format, "wsg")
	rows.weighted = promised || !fits()
	if !fits() {
		return rows.misfit(len(data))
	}
	d.Origin.Format = "wsg"
	if !rows.weighted {
		d.Origin.Format = "sg"
		in.Note("weight: 1 for each edge")
	}
	d.Directed = directed || in.Options.IsDirected(false)
	return rows.read(in, data[gapHeader:], d)
}

func writeWSG(out *format.Output, g *layout.Graph) error { return writeGAP(out, g, true) }

func writeSG(out *format.Output, g *layout.Graph) error { return writeGAP(out, g, false) }

func writeGAP(out *format.Output, g *layout.Graph, weighted bool) error {
	g = g.Folded()
	for i := range g.Out.Count() {
		if w := g.Out.Weights.At(i); !weighted && w != 1 {
			out.Warn("the format has no weights; write .wsg to keep them")
			break
		} else if w != math.Floor(w) || w > math.MaxInt32 {
			return fmt.Errorf("the weight %v does not fit .wsg, which holds whole numbers below 2^31; write .ppsp or .csv", w)
		}
	}
	out.WarnOfCoordinates(g)
	out.WarnOfLengths(g)
	w := gapWriter{Output: out, g: g, weighted: weighted}
	w.number()
	header := []byte{0}
	if g.Directed {
		header[0] = 1
	}
	header = binary.LittleEndian.AppendUint64(header, uint64(g.Out.Count()))
	_, _ = out.Write(binary.LittleEndian.AppendUint64(header, uint64(w.count))) // The error sticks.
	w.rows(&g.Out)
	if g.Directed {
		w.rows(&g.In)
	}
	return nil
}

type gapWriter struct {
	*format.Output
	g        *layout.Graph
	weighted bool
	numbers  []uint32 // in the file, by position
	count    int      // of the file's vertices
}

// number keeps ids that are small numbers, filling any gaps with isolated
// vertices. Otherwise it numbers the vertices in the order of their ids.
func (w *gapWriter) number() {
	n := w.g.Vertices
	limit := min(2*int64(n)+1<<16, layout.MaxVertices)
	w.numbers = make([]uint32, n)
	var text []byte
	for p := range w.numbers {
		text = w.g.IDs.Append(text[:0], uint32(p))
		id, ok := ids.Parse(text)
		if !ok || id < 0 || id >= limit {
			w.Warn("the format cannot hold the id %q, so the vertices are renumbered from 0 in the order of their ids", text)
			for p := range w.numbers {
				w.numbers[p] = uint32(p)
			}
			w.count = n
			return
		}
		w.numbers[p], w.count = uint32(id), int(id)+1
	}
}

// rows sorts each row by head, as GAP's kernels expect.
func (w *gapWriter) rows(a *layout.Arcs) {
	le := binary.LittleEndian
	var offset uint64
	for number, p := 0, 0; number <= w.count; number++ {
		_, _ = w.Write(le.AppendUint64(w.AvailableBuffer(), offset)) // The error sticks.
		if p < len(w.numbers) && int(w.numbers[p]) == number {
			v := w.g.Index[p]
			offset, p = offset+uint64(a.Offsets[v+1]-a.Offsets[v]), p+1
		}
	}
	type arc struct{ head, weight uint32 }
	var row []arc
	for _, v := range w.g.Index {
		row = row[:0]
		for i := a.Offsets[v]; i < a.Offsets[v+1]; i++ {
			row = append(row, arc{w.numbers[w.g.Position[a.Heads[i]]], uint32(a.Weights.At(int(i)))})
		}
		slices.SortFunc(row, func(x, y arc) int { return cmp.Or(cmp.Compare(x.head, y.head), cmp.Compare(x.weight, y.weight)) })
		buffer := w.AvailableBuffer()
		for _, x := range row {
			buffer = le.AppendUint32(buffer, x.head)
			if w.weighted {
				buffer = le.AppendUint32(buffer, x.weight)
			}
		}
		_, _ = w.Write(buffer) // The error sticks.
	}
}
