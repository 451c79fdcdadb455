package edges

import (
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// writeCSV writes a row for each edge.
func writeCSV(out *format.Output, g *layout.Graph) error {
	delimiter := byte(',')
	if _, extension, _ := format.SplitName(out.Name); extension == ".tsv" {
		delimiter = '\t'
	}
	edges := rowsToWrite(out, g)
	out.WarnOfCoordinates(g)
	warnOfSpellings(out, g)
	header := []string{"source", "target", "weight"}
	if g.Lengths != nil {
		header = append(header, "length")
	}
	if !g.Directed {
		header = append(header, "type")
	}
	out.EndLine([]byte(strings.Join(header, string(delimiter))))
	var id []byte
	for _, e := range edges {
		line := out.AvailableBuffer()
		for _, v := range [...]uint32{e.Tail, e.Head} {
			id = g.AppendID(id[:0], v)
			line = append(rows.AppendEnd(line, id, out.Options.RawIDs), delimiter)
		}
		line = text.AppendNumber(line, e.Weight)
		if g.Lengths != nil {
			line = text.AppendNumber(append(line, delimiter), lengthOf(g, e))
		}
		if !g.Directed {
			line = append(append(line, delimiter), "Undirected"...)
		}
		out.EndLine(line)
	}
	return nil
}

// warnOfSpellings tells of ids such as 2.0, which reading makes plain numbers if all
// the ids are whole.
func warnOfSpellings(out *format.Output, g *layout.Graph) {
	if !g.IDs.HasText() {
		return
	}
	var id, spelled []byte
	for v := range uint32(g.Vertices) {
		id = g.AppendID(id[:0], v)
		if _, plain := ids.Parse(id); plain {
			continue
		}
		if _, whole := ids.ParseWhole(id); !whole {
			return
		}
		spelled = append(spelled[:0], id...)
	}
	if spelled != nil {
		out.Warn("ids such as %s will be read back as plain whole numbers, unless WithRawIDs is given", text.Quote(spelled))
	}
}

// rowsToWrite returns the edges, and a loop of weight 0 for each vertex without any.
// That keeps it in the graph, and changes no distance.
func rowsToWrite(out *format.Output, g *layout.Graph) []layout.Edge {
	edges := g.EdgeList()
	out.WarnOfEdgeIDs(edges)
	loops := loopsForIsolated(g, edges)
	if len(loops) > 0 {
		out.Warn("wrote a loop of weight 0 for each vertex without edges, %d in all, since a row is always an edge", len(loops))
	}
	return append(edges, loops...)
}

func lengthOf(g *layout.Graph, e layout.Edge) float64 {
	if e.ID == 0 {
		return 0
	}
	return g.Lengths.At(int(e.ID) - 1)
}

func loopsForIsolated(g *layout.Graph, edges []layout.Edge) (loops []layout.Edge) {
	touched := make([]bool, g.Vertices)
	for _, e := range edges {
		touched[e.Tail], touched[e.Head] = true, true
	}
	for _, v := range g.Index {
		if !touched[v] {
			loops = append(loops, layout.Edge{Tail: v, Head: v})
		}
	}
	return loops
}
