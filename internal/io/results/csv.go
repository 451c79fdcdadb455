package results

import (
	"bytes"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

func (e *encoder) appendHeader(dst []byte) []byte {
	if e.Steps {
		return e.appendStepsHeader(dst)
	}
	dst = append(dst, "source,target,distance"...)
	if e.Lengths {
		dst = append(dst, ",length"...)
	}
	if e.points {
		dst = append(dst, ",source_name,target_name,source_snap,target_snap"...)
	}
	for _, name := range slices.Concat(e.kept[:]...) {
		dst = e.appendText(append(dst, ','), []byte(name))
	}
	if e.Paths {
		dst = append(dst, ",path,edges"...)
	}
	return append(dst, '\n')
}

func (e *encoder) appendRecord(dst []byte, r *Row) []byte {
	if e.Steps {
		return e.appendStepRecords(dst, r)
	}
	e.csvEnd(&e.from, sourceKeys, r.Source, &r.From)
	e.csvEnd(&e.to, targetKeys, r.Target, &r.To)
	dst = e.appendColumns(dst, &e.from, &e.to, r.Distance, lengthOf(r))
	if e.Paths {
		path, edges := Listed(&r.Result)
		dst = e.appendText(append(dst, ','), listCell(e, path, e.idOf))
		dst = e.appendText(append(dst, ','), listCell(e, edges, e.edgeID))
	}
	return append(dst, '\n')
}

// csvEnd makes the cells of one end, each with its comma.
func (e *encoder) csvEnd(end *endText, keys *endKeys, v graph.Vertex, given *Place) {
	end.id = append(e.appendText(end.id[:0], e.endID(v, given)), ',')
	end.kept = e.appendKept(end.kept[:0], keys, given)
	if e.points {
		end.name = e.appendText(append(end.name[:0], ','), e.nameOf(given))
		end.snap = csvNotation.append(append(end.snap[:0], ','), snapOf(given))
	}
}

// appendColumns appends all of a record but its path.
func (e *encoder) appendColumns(dst []byte, from, to *endText, distance, length float64) []byte {
	dst = append(dst, from.id...)
	dst = append(dst, to.id...)
	dst = csvNotation.append(dst, distance)
	if e.Lengths {
		dst = csvNotation.append(append(dst, ','), length)
	}
	if e.points {
		dst = append(dst, from.name...)
		dst = append(dst, to.name...)
		dst = append(dst, from.snap...)
		dst = append(dst, to.snap...)
	}
	return appendBothKept(dst, from, to)
}

// listCell makes the ids of vertices or edges into a CSV record of its own, delimited by spaces.
func listCell[T graph.Vertex | int](e *encoder, list []T, idOf func(T) []byte) []byte {
	cell := e.cell[:0]
	for i, element := range list {
		if i > 0 {
			cell = append(cell, ' ')
		}
		id := idOf(element)
		if len(id) > 0 && !bytes.ContainsAny(id, " \t\r\n\"") {
			cell = append(cell, id...)
			continue
		}
		cell = append(cell, '"')
		cell = append(cell, bytes.ReplaceAll(id, []byte(`"`), []byte(`""`))...)
		cell = append(cell, '"')
	}
	e.cell = cell
	return cell
}

func (e *encoder) appendText(dst, cell []byte) []byte {
	if len(cell) == 0 {
		return dst
	}
	return rows.AppendID(dst, cell, e.RawIDs)
}
