package lists

import (
	"fmt"
	"math"
	"runtime"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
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

// lookUp is Graph.Vertex without an allocation. An id that the graph lacks may
// still be there with its accents encoded the other way, which looks the same,
// or among whole numbers as 2 for 2.0.
func lookUp(g *graph.Graph, id []byte) (graph.Vertex, bool) {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	v, ok := arrays.Find(string(id))
	if !ok && len(arrays.IDs.Ends) == 0 {
		if number, whole := ids.ParseWhole(id); whole {
			v, ok = arrays.Find(strconv.FormatInt(number, 10))
		}
	}
	for _, form := range [...]norm.Form{norm.NFC, norm.NFD} {
		if !ok {
			v, ok = arrays.Find(string(form.Bytes(id)))
		}
	}
	if !ok {
		return graph.Vertex{}, false
	}
	return graph.Vertex(arrays.Ref(v)), true
}
