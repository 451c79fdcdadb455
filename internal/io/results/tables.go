package results

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// column is one column of a table whose records are not pairs.
type column[T any] struct {
	name  string
	value func(dst []byte, record T) []byte
}

// writeTable writes all of a Writer's output. Only GeoJSON calls geometry.
func writeTable[T any](ctx context.Context, w *Writer, columns []column[T], records []T, geometry func(dst []byte, record T) []byte) error {
	defer runtime.KeepAlive(w.graph)
	var start []byte
	if w.Format == CSV {
		for _, c := range columns {
			start = append(append(start, c.name...), ',')
		}
		start[len(start)-1] = '\n'
	} else {
		start = w.appendStart(nil)
	}
	err := w.write(start)
	for i := 0; i < len(records) && err == nil; i++ {
		line := w.line[:0]
		switch w.Format {
		case CSV:
			line = append(appendValues(&w.encoder, line, columns, records[i]), '\n')
		case JSON:
			line = append(appendValues(&w.encoder, append(line, '{'), columns, records[i]), "}\n"...)
		default:
			if i > 0 {
				line = append(line, ',')
			}
			line = appendValues(&w.encoder, append(line, "\n"+`{"type":"Feature","properties":{`...), columns, records[i])
			line = append(geometry(append(line, `},"geometry":`...), records[i]), '}')
		}
		err = cmp.Or(w.write(line), ctx.Err())
	}
	return err
}

func appendValues[T any](e *encoder, dst []byte, columns []column[T], record T) []byte {
	for i, c := range columns {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = c.value(e.appendKey(dst, c.name), record)
	}
	return dst
}

// appendKey appends what comes before a value, which in CSV is nothing.
func (e *encoder) appendKey(dst []byte, name string) []byte {
	if e.Format == CSV {
		return dst
	}
	return append(appendString(dst, []byte(name)), ':')
}

func (e *encoder) appendTextValue(dst, text []byte) []byte {
	if e.Format == CSV {
		return e.appendText(dst, text)
	}
	return appendString(dst, text)
}

// appendNumberValue appends a number, where NaN is a missing one.
func (e *encoder) appendNumberValue(dst []byte, x float64) []byte {
	if e.Format == CSV {
		return csvNotation.append(dst, x)
	}
	return jsonNotation.append(dst, x)
}

func (e *encoder) appendIndex(dst []byte, v uint32) []byte {
	e.id = layout.Of(e.graph).AppendID(e.id[:0], v)
	return e.appendTextValue(dst, e.id)
}

// edgeColumns returns the columns that tables of edges join by, and one for layout.Edge.Weight.
func (e *encoder) edgeColumns(weight string) []column[layout.Edge] {
	return []column[layout.Edge]{
		{"edge", func(dst []byte, edge layout.Edge) []byte {
			if e.Format == CSV {
				return e.appendText(dst, e.edgeID(int(edge.ID)))
			}
			return e.appendEdge(dst, int(edge.ID))
		}},
		{"source", func(dst []byte, edge layout.Edge) []byte { return e.appendIndex(dst, edge.Tail) }},
		{"target", func(dst []byte, edge layout.Edge) []byte { return e.appendIndex(dst, edge.Head) }},
		{weight, func(dst []byte, edge layout.Edge) []byte { return e.appendNumberValue(dst, edge.Weight) }},
	}
}

// Course returns where an edge runs from its tail to its head, or nil if an end has no coordinates.
func Course(g *layout.Graph, edge, tail, head uint32) [][]float64 {
	course := g.AppendCourse(nil, edge, tail, head)
	if g.Geometry.Dims < 2 || !geo.Complete(course) {
		return nil
	}
	return slices.Collect(slices.Chunk(course, g.Geometry.Dims))
}

func (e *encoder) appendCourse(dst []byte, edge layout.Edge) []byte {
	return e.appendGeometry(dst, Course(layout.Of(e.graph), edge.ID, edge.Tail, edge.Head))
}

// Flows writes the load on each edge.
func (w *Writer) Flows(ctx context.Context, flows []pipeline.EdgeFlow) error {
	edges := make([]layout.Edge, len(flows))
	for i, f := range flows {
		edges[i] = layout.Edge{Tail: layout.Ref(f.Source).Index(), Head: layout.Ref(f.Target).Index(), ID: uint32(f.Edge), Weight: f.Flow}
	}
	return writeTable(ctx, w, w.edgeColumns("flow"), edges, w.appendCourse)
}

// Edges writes all that is known of each open edge.
func (w *Writer) Edges(ctx context.Context) error {
	g := layout.Of(w.graph)
	columns := w.edgeColumns("weight")
	add := func(name string, wanted bool, value func([]byte, layout.Edge) []byte) {
		if wanted {
			columns = append(columns, column[layout.Edge]{name, value})
		}
	}
	add("length", g.Lengths != nil, func(dst []byte, edge layout.Edge) []byte {
		return w.appendNumberValue(dst, g.Lengths.At(int(edge.ID)-1))
	})
	add("type", !g.Directed, func(dst []byte, _ layout.Edge) []byte { return w.appendTextValue(dst, []byte("Undirected")) })
	add("way", g.Ways.Len() > 0, func(dst []byte, edge layout.Edge) []byte {
		if id := g.Ways.Of(edge.ID).ID; id != 0 {
			return strconv.AppendInt(dst, id, 10)
		}
		return w.appendNumberValue(dst, math.NaN())
	})
	add("name", g.Ways.Len() > 0, func(dst []byte, edge layout.Edge) []byte {
		return w.appendTextValue(dst, []byte(g.Ways.Of(edge.ID).Name))
	})
	add("geometry", w.Format != GeoJSON && g.Geometry.Dims >= 2, func(dst []byte, edge layout.Edge) []byte {
		var line orb.LineString
		for _, position := range Course(g, edge.ID, edge.Tail, edge.Head) {
			line = append(line, orb.Point(position))
		}
		return w.appendTextValue(dst, wkt.Marshal(line))
	})
	return writeTable(ctx, w, columns, g.EdgeList(), w.appendCourse)
}

// Vertices writes the id and the coordinates of each vertex.
func (w *Writer) Vertices(ctx context.Context) error {
	g := layout.Of(w.graph)
	columns := []column[uint32]{{"id", w.appendIndex}}
	for axis := range g.Geometry.Dims {
		columns = append(columns, column[uint32]{axisName(&g.Geometry, axis), func(dst []byte, v uint32) []byte {
			return w.appendNumberValue(dst, g.Geometry.Point(v)[axis])
		}})
	}
	return writeTable(ctx, w, columns, g.Index, func(dst []byte, v uint32) []byte {
		if position := g.Coordinates(v); position != nil {
			return w.appendGeometry(dst, [][]float64{position})
		}
		return w.appendGeometry(dst, nil)
	})
}

func axisName(geometry *geo.Geometry, axis int) string {
	switch {
	case geometry.Metric == geo.GreatCircle:
		return [...]string{"lon", "lat"}[axis]
	case geometry.Dims <= len("xyz"):
		return "xyz"[axis : axis+1]
	}
	return "x" + strconv.Itoa(axis+1)
}

// Isochrones writes each area with its limit.
func (w *Writer) Isochrones(ctx context.Context, areas []pipeline.Isochrone) error {
	columns := []column[pipeline.Isochrone]{
		{"limit", func(dst []byte, area pipeline.Isochrone) []byte { return w.appendNumberValue(dst, area.Limit) }},
	}
	if w.Format != GeoJSON {
		columns = append(columns, column[pipeline.Isochrone]{"geometry", func(dst []byte, area pipeline.Isochrone) []byte {
			return w.appendTextValue(dst, wkt.Marshal(multiPolygon(area)))
		}})
	}
	return writeTable(ctx, w, columns, areas, func(dst []byte, area pipeline.Isochrone) []byte {
		appendPoint := func(dst []byte, point [2]float64) []byte { return appendPosition(dst, point[:]) }
		appendRing := func(dst []byte, ring [][2]float64) []byte { return appendArray(dst, ring, appendPoint) }
		appendPolygon := func(dst []byte, rings [][][2]float64) []byte { return appendArray(dst, rings, appendRing) }
		return append(appendArray(append(dst, `{"type":"MultiPolygon","coordinates":`...), area.Polygons, appendPolygon), '}')
	})
}

func multiPolygon(area pipeline.Isochrone) orb.MultiPolygon {
	polygons := make(orb.MultiPolygon, len(area.Polygons))
	for i, rings := range area.Polygons {
		polygons[i] = make(orb.Polygon, len(rings))
		for j, ring := range rings {
			for _, point := range ring {
				polygons[i][j] = append(polygons[i][j], point)
			}
		}
	}
	return polygons
}
