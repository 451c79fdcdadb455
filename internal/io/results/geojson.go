package results

import "math"

func (e *encoder) appendFeature(dst []byte, r *Row) []byte {
	dst = append(dst, `{"type":"Feature","properties":`...)
	dst = e.appendObject(dst, r)
	dst = append(dst, `,"geometry":`...)
	dst = e.appendGeometry(dst, r.Line)
	return append(dst, '}')
}

func (e *encoder) appendGeometry(dst []byte, line [][]float64) []byte {
	switch len(line) {
	case 0:
		return append(dst, "null"...)
	case 1:
		dst = append(dst, `{"type":"Point","coordinates":`...)
		return append(appendPosition(dst, line[0]), '}')
	}
	parts := [][][]float64{line}
	if e.OnEarth {
		parts = cutAtAntimeridian(line)
	}
	if len(parts) == 1 {
		dst = append(dst, `{"type":"LineString","coordinates":`...)
		return append(appendLine(dst, line), '}')
	}
	dst = append(dst, `{"type":"MultiLineString","coordinates":`...)
	return append(appendArray(dst, parts, appendLine), '}')
}

// cutAtAntimeridian ends a line where it crosses 180°, and goes on from the other
// side, as RFC 7946 asks. A GIS would otherwise draw it round the globe.
func cutAtAntimeridian(line [][]float64) (parts [][][]float64) {
	part := [][]float64{line[0]}
	for i, to := range line[1:] {
		from := line[i]
		if math.Abs(to[0]-from[0]) > 180 {
			edge := math.Copysign(180, from[0])
			before, after := math.Abs(edge-from[0]), math.Abs(edge+to[0])
			latitude := from[1]
			if before > 0 {
				latitude += (to[1] - from[1]) * before / (before + after)
			}
			parts = append(parts, append(part, []float64{edge, latitude}))
			part = [][]float64{{-edge, latitude}}
		}
		part = append(part, to)
	}
	return append(parts, part)
}

func appendLine(dst []byte, line [][]float64) []byte { return appendArray(dst, line, appendPosition) }

func appendPosition(dst []byte, position []float64) []byte {
	return appendArray(dst, position[:2], appendNumber)
}
