package results

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func (w *Writer) appendObject(dst []byte, r *Row) []byte {
	dst = w.appendFields(dst, r)
	if w.Paths {
		dst = append(dst, `,"path":[`...)
		for i, v := range r.Path {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendString(dst, w.idOf(v))
		}
		dst = append(appendEdges(append(dst, `],"edges":[`...), r.Edges, ','), ']')
	}
	return append(dst, '}')
}

// appendFields opens an object, with all of a row but its path.
func (w *Writer) appendFields(dst []byte, r *Row) []byte {
	dst = appendString(append(dst, `{"source":`...), w.endID(r.Source, &r.From))
	dst = appendString(append(dst, `,"target":`...), w.endID(r.Target, &r.To))
	dst = appendNumberOrNull(append(dst, `,"distance":`...), r.Distance)
	dst = append(append(append(dst, `,"status":"`...), r.Status.String()...), '"')
	if r.Err != nil {
		dst = appendString(append(dst, `,"error":`...), []byte(r.Err.Error()))
	}
	if w.Lengths {
		dst = appendNumberOrNull(append(dst, `,"length":`...), lengthOf(r))
	}
	dst = w.appendPoint(dst, &r.From, `,"source_name":`, `,"source_snap":`)
	return w.appendPoint(dst, &r.To, `,"target_name":`, `,"target_snap":`)
}

func (w *Writer) appendPoint(dst []byte, p *places.Place, nameKey, snapKey string) []byte {
	if !p.IsPoint {
		return dst
	}
	if p.Name != "" {
		w.cell = append(w.cell[:0], p.Name...)
		dst = appendString(append(dst, nameKey...), w.cell)
	}
	return appendNumberOrNull(append(dst, snapKey...), snapOf(p))
}

func (w *Writer) appendTrip(dst []byte, trip pipeline.Trip, legs []Row) []byte {
	first, last := legs[0], legs[len(legs)-1]
	total := Row{From: first.From, To: last.To}
	total.Source, total.Target, total.Distance, total.Status = first.Source, last.Target, trip.Distance, trip.Status
	for _, leg := range legs {
		total.Length += leg.Length
	}
	dst = append(w.appendFields(dst, &total), `,"legs":[`...)
	for i := range legs {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = w.appendObject(dst, &legs[i])
	}
	return append(dst, "]}"...)
}

func (w *Writer) appendFeature(dst []byte, r *Row) []byte {
	dst = w.appendObject(append(dst, `{"type":"Feature","properties":`...), r)
	path := r.Path
	if w.Dots && !w.Paths {
		path = []graph.Vertex{r.Target}
	}
	return append(w.appendGeometry(append(dst, `,"geometry":`...), path), '}')
}

// appendGeometry draws the vertices that have coordinates. A lone one is a
// Point among dots, and among lines a line of no length, since GIS programs
// want one kind of geometry in a layer.
func (w *Writer) appendGeometry(dst []byte, path []graph.Vertex) []byte {
	positions, count := w.cell[:0], 0
	for _, v := range path {
		if at := w.graph.Coordinates(v); len(at) >= 2 {
			positions = appendNumber(append(positions, ",["...), at[0])
			positions = append(appendNumber(append(positions, ','), at[1]), ']')
			count++
		}
	}
	switch w.cell = positions; {
	case count == 0:
		return append(dst, "null"...)
	case w.Dots && !w.Paths:
		return append(append(append(dst, `{"type":"Point","coordinates":`...), positions[1:]...), '}')
	case count == 1:
		positions = append(positions, positions...)
	}
	return append(append(append(dst, `{"type":"LineString","coordinates":[`...), positions[1:]...), "]}"...)
}

func appendNumberOrNull(dst []byte, x float64) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return append(dst, "null"...)
	}
	return appendNumber(dst, x)
}

func appendString(dst, text []byte) []byte {
	if !slices.ContainsFunc(text, func(c byte) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' }) {
		return append(append(append(dst, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(string(text)) // A string always has a JSON form.
	return append(dst, quoted...)
}
