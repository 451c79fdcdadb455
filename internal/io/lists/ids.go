package lists

import (
	"fmt"
	"math"
	"runtime"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Find returns the vertex for an id that a user gave, in a list or as an
// argument. The error wraps graph.ErrUnknownVertex, and points out a number that
// a spreadsheet or a data frame has written another way.
func Find(g *graph.Graph, id []byte) (graph.Vertex, error) {
	v, ok := lookUp(g, id)
	if ok {
		return v, nil
	}
	hint := ""
	if x, ok := text.ParseFloat(id); ok && math.Abs(x) < 1<<53 {
		plain := strconv.AppendFloat(nil, x, 'f', -1, 64)
		if _, ok := lookUp(g, plain); ok {
			hint = fmt.Sprintf("; the graph has %s, but ids match only as written", text.Quote(plain))
		}
	}
	return v, fmt.Errorf("%w %s%s", graph.ErrUnknownVertex, text.Quote(id), hint)
}

// lookUp is Graph.Vertex without an allocation, and with the leeway of rows.FindVertex.
func lookUp(g *graph.Graph, id []byte) (graph.Vertex, bool) {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	v, ok := rows.FindVertex(arrays, id)
	if !ok {
		return graph.Vertex{}, false
	}
	return graph.Vertex(arrays.Ref(v)), true
}
