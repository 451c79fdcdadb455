package format

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Printf writes formatted text. An error sticks, for Flush.
func (out *Output) Printf(format string, args ...any) { fmt.Fprintf(out, format, args...) }

// EndLine writes a line that was appended to out.AvailableBuffer.
func (out *Output) EndLine(line []byte) {
	_, _ = out.Write(append(line, '\n')) // The error sticks, for Flush.
}

// WarnOfEdgeIDs warns if the edges will not read back with the ids they have.
func (out *Output) WarnOfEdgeIDs(edges []layout.Edge) {
	for i, e := range edges {
		if int(e.ID) != i+1 {
			out.Warn("edges are numbered anew, since an edge's id is its position; a .ppsp file keeps the ids")
			return
		}
	}
}

// WarnOfCoordinates is for a format that has none.
func (out *Output) WarnOfCoordinates(g *layout.Graph) {
	if g.Geometry.Dims > 0 {
		out.Warn("the coordinates are left out; a .ppsp file keeps them, and a .gr file gets a .co beside it")
	}
}

// WarnOfLengths is for a format that has no second quantity.
func (out *Output) WarnOfLengths(g *layout.Graph) {
	if g.Lengths != nil {
		out.Warn("the edges' second quantity is left out; a .ppsp or a .csv file keeps it")
	}
}
