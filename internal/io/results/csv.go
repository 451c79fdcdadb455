package results

import (
	"bytes"
	"math"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

func (w *Writer) appendHeader(dst []byte) []byte {
	dst = append(dst, "source,target,distance"...)
	if w.Lengths {
		dst = append(dst, ",length"...)
	}
	if w.points {
		dst = append(dst, ",source_name,target_name,source_snap,target_snap"...)
	}
	if w.Paths {
		dst = append(dst, ",path,edges"...)
	}
	return append(dst, '\n')
}

func (w *Writer) appendCSV(dst []byte, r *Row) []byte {
	dst = w.appendText(dst, w.endID(r.Source, &r.From))
	dst = w.appendText(append(dst, ','), w.endID(r.Target, &r.To))
	dst = appendNumberCell(dst, r.Distance)
	if w.Lengths {
		dst = appendNumberCell(dst, lengthOf(r))
	}
	if w.points {
		dst = w.appendText(append(dst, ','), append(w.cell[:0], r.From.Name...))
		dst = w.appendText(append(dst, ','), append(w.cell[:0], r.To.Name...))
		dst = appendNumberCell(appendNumberCell(dst, snapOf(&r.From)), snapOf(&r.To))
	}
	if w.Paths {
		dst = w.appendText(append(dst, ','), w.pathCell(r.Path))
		dst = appendEdges(append(dst, ','), r.Edges, ' ')
	}
	return append(dst, '\n')
}

// pathCell makes a path into a CSV record of its own, delimited by spaces.
func (w *Writer) pathCell(path []graph.Vertex) []byte {
	cell := w.cell[:0]
	for i, v := range path {
		if i > 0 {
			cell = append(cell, ' ')
		}
		if id := w.idOf(v); len(id) > 0 && !bytes.ContainsAny(id, " \t\r\n\"") {
			cell = append(cell, id...)
		} else {
			cell = append(append(append(cell, '"'), bytes.ReplaceAll(id, []byte(`"`), []byte(`""`))...), '"')
		}
	}
	w.cell = cell
	return cell
}

func (w *Writer) appendText(dst, text []byte) []byte {
	if len(text) == 0 {
		return dst
	}
	return rows.AppendID(dst, text, w.RawIDs)
}

// appendNumberCell appends a comma and x. NaN is an empty cell.
func appendNumberCell(dst []byte, x float64) []byte {
	switch dst = append(dst, ','); {
	case math.IsNaN(x):
		return dst
	case math.IsInf(x, 1):
		return append(dst, "inf"...)
	}
	return appendNumber(dst, x)
}

// WideRow writes the distances from one source, in a CSV table that has a
// column for each target. A place goes by its name if it has one.
func (w *Writer) WideRow(source places.Place, targets []places.Place, distances []float64) error {
	line := w.line[:0]
	if !w.started {
		line = append(line, "source"...)
		for _, target := range targets {
			line = w.appendLabel(append(line, ','), target)
		}
		line = append(line, '\n')
	}
	line = w.appendLabel(line, source)
	for _, distance := range distances {
		line = appendNumberCell(line, distance)
	}
	return w.write(append(line, '\n'))
}

func (w *Writer) appendLabel(dst []byte, p places.Place) []byte {
	if p.Name != "" {
		return w.appendText(dst, []byte(p.Name))
	}
	return w.appendText(dst, w.idOf(p.Vertex))
}
