package results

import (
	"math"
	"runtime"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// encoder turns rows into text, on one goroutine.
type encoder struct {
	Options
	graph  *graph.Graph
	points bool        // CSV has the columns for points
	kept   [2][]string // the names of the kept cells, by endKeys.side
	legs   int         // the rows whose steps have been written

	from, to endText // scratch, like the rest
	id, cell []byte
}

// endText is what a row says of one of its ends, in the output's format. A
// matrix makes it once for each place.
type endText struct{ id, name, snap, kept []byte }

// fork returns an encoder for another goroutine.
func (e *encoder) fork() *encoder {
	return &encoder{Options: e.Options, graph: e.graph, points: e.points, kept: e.kept}
}

// appendStart appends what comes before the first row.
func (e *encoder) appendStart(dst []byte) []byte {
	switch e.Format {
	case JSON:
		return dst
	case GeoJSON:
		return append(dst, `{"type":"FeatureCollection","features":[`...)
	}
	return e.appendHeader(dst)
}

func (e *encoder) appendRow(dst []byte, r *Row) []byte {
	switch e.Format {
	case JSON:
		return append(e.appendObject(dst, r), '\n')
	case GeoJSON:
		return e.appendFeature(append(dst, '\n'), r)
	}
	return e.appendRecord(dst, r)
}

// appendLaterRow appends a row that is not the first.
func (e *encoder) appendLaterRow(dst []byte, r *Row) []byte {
	if e.Format == GeoJSON {
		dst = append(dst, ',')
	}
	return e.appendRow(dst, r)
}

// idOf returns the id of v, valid until the next call; none for the zero Vertex.
func (e *encoder) idOf(v graph.Vertex) []byte {
	arrays := layout.Of(e.graph)
	e.id = e.id[:0]
	if index, ok := arrays.Resolve(layout.Ref(v)); ok {
		e.id = arrays.AppendID(e.id, index)
	}
	runtime.KeepAlive(e.graph)
	return e.id
}

// endID is idOf for an end of a row, where a bad id is given as it was written.
func (e *encoder) endID(v graph.Vertex, given *Place) []byte {
	if len(e.idOf(v)) == 0 && !given.IsPoint {
		e.id = append(e.id, given.Name...)
	}
	return e.id
}

// edgeID is idOf for an edge: the file's own id, or else its position.
func (e *encoder) edgeID(edge int) []byte {
	e.id = layout.Of(e.graph).AppendEdgeName(e.id[:0], uint32(edge))
	runtime.KeepAlive(e.graph)
	return e.id
}

// nameOf returns a place's name as bytes, valid until the next call.
func (e *encoder) nameOf(p *Place) []byte {
	e.cell = append(e.cell[:0], p.Name...)
	return e.cell
}

// snapOf returns a snap distance to six digits, or NaN if nothing was snapped.
func snapOf(p *Place) float64 {
	if !p.IsPoint || p.Vertex == (graph.Vertex{}) {
		return math.NaN()
	}
	var digits [24]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], p.Snap, 'e', 5, 64)), 64)
	return rounded
}

// lengthOf returns the second quantity, or NaN if there is no path.
func lengthOf(r *Row) float64 {
	if r.Status != pipeline.OK {
		return math.NaN()
	}
	return r.Length
}
