package results

import (
	"encoding/json"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// endKeys is the text before each field of one end of a row.
type endKeys struct {
	side           int // 0 for the source
	id, name, snap string
}

var (
	sourceKeys = &endKeys{0, `{"source":`, `,"source_name":`, `,"source_snap":`}
	targetKeys = &endKeys{1, `,"target":`, `,"target_name":`, `,"target_snap":`}
)

// jsonEnd makes the fields of one end, each with its key.
func (e *encoder) jsonEnd(end *endText, keys *endKeys, v graph.Vertex, given *Place) {
	end.id = appendString(append(end.id[:0], keys.id...), e.endID(v, given))
	end.kept = e.appendKept(end.kept[:0], keys, given)
	end.name, end.snap = end.name[:0], end.snap[:0]
	if given.IsPoint && given.Name != "" {
		end.name = appendString(append(end.name, keys.name...), e.nameOf(given))
	}
	if given.IsPoint {
		end.snap = jsonNotation.append(append(end.snap, keys.snap...), snapOf(given))
	}
}

func (e *encoder) appendObject(dst []byte, r *Row) []byte {
	dst = e.openObject(dst, r)
	if e.Steps {
		dst = e.appendStepsField(dst, r)
	}
	if e.Paths {
		path, edges := Listed(&r.Result)
		dst = appendArray(append(dst, `,"path":`...), path, e.appendVertex)
		dst = appendArray(append(dst, `,"edges":`...), edges, e.appendEdge)
	}
	return append(dst, '}')
}

func (e *encoder) appendVertex(dst []byte, v graph.Vertex) []byte {
	return appendString(dst, e.idOf(v))
}

// appendEdge appends an edge's position as a number, or the file's own id as a string.
func (e *encoder) appendEdge(dst []byte, edge int) []byte {
	if layout.Of(e.graph).HasEdgeNames() {
		return appendString(dst, e.edgeID(edge))
	}
	return appendNumber(dst, float64(edge))
}

// openObject appends all of a row but its path, and leaves the object open.
func (e *encoder) openObject(dst []byte, r *Row) []byte {
	e.jsonEnd(&e.from, sourceKeys, r.Source, &r.From)
	e.jsonEnd(&e.to, targetKeys, r.Target, &r.To)
	return e.appendFields(dst, &e.from, &e.to, r.Distance, lengthOf(r), r.Status, r.Err)
}

func (e *encoder) appendFields(dst []byte, from, to *endText, distance, length float64, status pipeline.Status, err error) []byte {
	dst = append(dst, from.id...)
	dst = append(dst, to.id...)
	dst = jsonNotation.append(append(dst, `,"distance":`...), distance)
	dst = append(dst, `,"status":"`...)
	dst = append(dst, status.String()...)
	dst = append(dst, '"')
	if err != nil {
		dst = appendString(append(dst, `,"error":`...), []byte(err.Error()))
	}
	if e.Lengths {
		dst = jsonNotation.append(append(dst, `,"length":`...), length)
	}
	if len(from.snap)+len(to.snap) > 0 {
		dst = append(dst, from.name...)
		dst = append(dst, from.snap...)
		dst = append(dst, to.name...)
		dst = append(dst, to.snap...)
	}
	return appendBothKept(dst, from, to)
}

func (e *encoder) appendTrip(dst []byte, total *Row, legs []Row) []byte {
	return e.appendLegs(e.openObject(dst, total), legs)
}

// appendLegs ends the open object of a trip.
func (e *encoder) appendLegs(dst []byte, legs []Row) []byte {
	dst = append(dst, `,"legs":`...)
	dst = appendArray(dst, legs, func(dst []byte, leg Row) []byte { return e.appendObject(dst, &leg) })
	return append(dst, "}\n"...)
}

func appendArray[T any](dst []byte, elements []T, appendElement func([]byte, T) []byte) []byte {
	dst = append(dst, '[')
	for i, element := range elements {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendElement(dst, element)
	}
	return append(dst, ']')
}

func appendString(dst, value []byte) []byte {
	needsEscape := func(c byte) bool { return c < ' ' || c > '~' || c == '"' || c == '\\' }
	if slices.ContainsFunc(value, needsEscape) {
		quoted, _ := json.Marshal(string(value)) // A string always has a JSON form.
		return append(dst, quoted...)
	}
	dst = append(dst, '"')
	dst = append(dst, value...)
	return append(dst, '"')
}
