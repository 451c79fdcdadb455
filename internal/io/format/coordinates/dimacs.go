package coordinates

import (
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// The coordinates of a DIMACS graph:
//
//	p aux sp co VERTICES
//	v VERTEX X Y
//
// The challenge's road maps give longitude and latitude in millionths of a
// degree, but the format does not say so. WriteDIMACS does, in a comment:
//
//	c ppsp-coordinates microdegrees|great-circle|euclidean|octile
const (
	coordinatesComment = "ppsp-coordinates"
	microdegrees       = "microdegrees"
	perDegree          = 1e6
)

func (c *coordinates) readCo(file *format.Input) error {
	s := file.Scanner()
	c.dimacs = true
	var header format.Claim
	var point []float64
	var unit string
	count := int64(0)
	for s.NextData("") {
		if v, x, y, ok := s.Plain('v'); ok && len(point) == 2 && !c.graph.Renamed {
			if slot, found := c.names.FindNumber(v); found {
				point[0], point[1] = float64(x), float64(y)
				s.Check(c.setSlot(slot, point))
				count++
				continue
			}
		}
		switch kind := s.Word(); {
		case string(kind) == "v" && c.graph.Renamed:
			slot := s.Vertex(1, int64(c.names.Count()))
			point = scanPoint(s, point)
			s.Check(c.setSlot(slot, point))
			count++
		case string(kind) == "v":
			id := s.Word()
			point = scanPoint(s, point)
			s.Check(c.set(id, point))
			count++
		case string(kind) == "p":
			for range s.Words() - 1 {
				s.Word()
			}
			header = format.Claim{Line: s.Line(), Vertices: s.Count("vertices", layout.MaxVertices)}
		case kind[0] != 'c':
			s.Failf("a line of DIMACS coordinates starts with c, p or v, not %s", text.Quote(kind))
		case string(s.Word()) == coordinatesComment:
			unit = string(s.Word())
		}
	}
	if s.Err() != nil {
		return s.Err()
	}
	if header.Line != 0 && count != header.Vertices {
		return text.Errorf(header.Line, "the header promises %d vertices but the file has %d", header.Vertices, count)
	}
	if unit == microdegrees {
		c.toDegrees()
		unit = geo.GreatCircle.String()
	}
	for _, metric := range []geo.Metric{geo.Euclidean, geo.GreatCircle, geo.Octile} {
		if unit == metric.String() && (metric == geo.Euclidean || len(point) == 2) {
			c.metric, c.reason = metric, unit+", as the file says"
			c.dimacs = false
		}
	}
	return nil
}

// WriteDIMACS writes degrees as microdegrees if that loses nothing.
func WriteDIMACS(out *format.Output, g *layout.Graph) {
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
	out.Printf("c %s %s\np aux sp co %d\n", coordinatesComment, unit, count)
	for p, v := range g.Index {
		if math.IsNaN(geometry.Point(v)[0]) {
			continue
		}
		line := strconv.AppendInt(append(out.AvailableBuffer(), "v "...), int64(p)+1, 10)
		for _, x := range geometry.Point(v) {
			if micro {
				x = math.Round(x * perDegree)
			}
			line = text.AppendNumber(append(line, ' '), x)
		}
		out.EndLine(line)
	}
}
