package loader

import (
	"fmt"
	"math"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

func (out *output) printf(format string, args ...any) { fmt.Fprintf(out, format, args...) }

// endLine writes a line that was appended to out.AvailableBuffer.
func (out *output) endLine(line []byte) {
	_, _ = out.Write(append(line, '\n')) // The error sticks, for Flush.
}

// numberedEdge writes an edge between two positions, as numbers from 1.
func (out *output) numberedEdge(prefix string, tail, head uint32, weight float64) {
	line := append(out.AvailableBuffer(), prefix...)
	line = append(strconv.AppendUint(line, uint64(tail)+1, 10), ' ')
	line = append(strconv.AppendUint(line, uint64(head)+1, 10), ' ')
	out.endLine(appendNumber(line, weight))
}

// appendNumber appends the shortest text that reads back as x. Whole numbers
// are written in full.
func appendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1<<53 && x == math.Floor(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

// warnOfEdgeIDs warns if the edges will not read back with the ids they have.
func (out *output) warnOfEdgeIDs(edges []layout.Edge) {
	for i, e := range edges {
		if int(e.ID) != i+1 {
			out.warn("edges are numbered anew, since an edge's id is its position; a .ppsp file keeps the ids")
			return
		}
	}
}

func (out *output) warnOfCoordinates(g *layout.Graph) {
	if g.Geometry.Dims > 0 {
		out.warn("the coordinates are left out; a .ppsp file keeps them, and a .gr file gets a .co beside it")
	}
}

func (out *output) warnOfLengths(g *layout.Graph) {
	if g.Lengths != nil {
		out.warn("the edges' second quantity is left out; a .ppsp or a .csv file keeps it")
	}
}
