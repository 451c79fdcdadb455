package loader

import (
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// The coordinates of a DIMACS graph:
//
//	p aux sp co VERTICES
//	v VERTEX X Y
//
// The challenge's road maps give longitude and latitude in millionths of a
// degree, but the format does not say so. writeCo does, in a comment:
//
//	c ppsp-coordinates microdegrees|great-circle|euclidean|octile
const (
	coordinatesComment = "ppsp-coordinates"
	microdegrees       = "microdegrees"
	perDegree          = 1e6
)

func (c *coordinates) readCo(file *input) error {
	s := file.scanner()
	c.dimacs = true
	var header claim
	var point []float64
	var unit string
	count := int64(0)
	for s.nextData("") {
		if v, x, y, ok := s.plain('v'); ok && len(point) == 2 && !c.graph.renamed {
			if slot, found := c.names.FindNumber(v); found {
				point[0], point[1] = float64(x), float64(y)
				s.check(c.setSlot(slot, point))
				count++
				continue
			}
		}
		switch kind := s.word(); {
		case string(kind) == "v" && c.graph.renamed:
			slot := s.vertex(1, int64(c.names.Count()))
			point = scanPoint(s, point)
			s.check(c.setSlot(slot, point))
			count++
		case string(kind) == "v":
			id := s.word()
			point = scanPoint(s, point)
			s.check(c.set(id, point))
			count++
		case string(kind) == "p":
			for range s.words() - 1 {
				s.word()
			}
			header = claim{line: s.lines.Number(), vertices: s.count("vertices", layout.MaxVertices)}
		case kind[0] != 'c':
			s.failf("a line of DIMACS coordinates starts with c, p or v, not %s", table.Quote(kind))
		case string(s.word()) == coordinatesComment:
			unit = string(s.word())
		}
	}
	if s.err != nil {
		return s.err
	}
	if header.line != 0 && count != header.vertices {
		return table.Errorf(header.line, "the header promises %d vertices but the file has %d", header.vertices, count)
	}
	if unit == microdegrees {
		c.toDegrees()
		unit = geo.GreatCircle.String()
	}
	for _, metric := range []geo.Metric{geo.Euclidean, geo.GreatCircle, geo.Octile} {
		if unit == metric.String() && (metric == geo.Euclidean || len(point) == 2) {
			c.metric, c.reason, c.dimacs = metric, unit+", as the file says", false
		}
	}
	return nil
}

// writeCo writes degrees as microdegrees if that loses nothing.
func writeCo(out *output, g *layout.Graph) {
	geometry := &g.Geometry
	unit, micro := geometry.Metric.String(), false
	if geometry.Metric == geo.GreatCircle && !slices.ContainsFunc(geometry.Coords, func(x float64) bool {
		return math.Round(x*perDegree)/perDegree != x && !math.IsNaN(x)
	}) {
		unit, micro = microdegrees, true
	}
	count := 0
	for v := range uint32(g.Vertices) {
		if !math.IsNaN(geometry.Point(v)[0]) {
			count++
		}
	}
	out.printf("c %s %s\np aux sp co %d\n", coordinatesComment, unit, count)
	for p, v := range g.Index {
		if math.IsNaN(geometry.Point(v)[0]) {
			continue
		}
		line := strconv.AppendInt(append(out.AvailableBuffer(), "v "...), int64(p)+1, 10)
		for _, x := range geometry.Point(v) {
			if micro {
				x = math.Round(x * perDegree)
			}
			line = appendNumber(append(line, ' '), x)
		}
		out.endLine(line)
	}
}
