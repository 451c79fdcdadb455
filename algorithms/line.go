package algorithms

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
)

// lineBound is the straight-line heuristic, scaled so that it is consistent
// whatever the units of the coordinates and the weights. Each metric has a loop
// of its own, so that its arithmetic is inlined.
func lineBound(g *geo.Geometry, l leg, vertices []uint32, out []float64) {
	out = out[:len(vertices)]
	a, b, coords := g.Point(l.ahead), g.Point(l.behind), g.Coords
	ahead, behind := g.Scale, 0.0
	if l.balanced {
		ahead, behind = g.Scale/2, g.Scale/2
	}
	prefetch.Rows(coords, g.Dims, vertices)
	switch {
	case g.Scale == 0: // Some coordinates may be missing.
		clear(out)
	case g.Metric == geo.GreatCircle:
		a, b := geo.OnSphere(a[0], a[1]), geo.OnSphere(b[0], b[1])
		for i, v := range vertices {
			p := geo.OnSphere(coords[2*uint(v)], coords[2*uint(v)+1])
			out[i] = ahead*p.Arc(a) - behind*p.Arc(b)
		}
	case g.Metric == geo.Octile:
		ax, ay, bx, by := a[0], a[1], b[0], b[1]
		for i, v := range vertices {
			y, x := coords[2*uint(v)+1], coords[2*uint(v)]
			out[i] = ahead*geo.OctileLength(x-ax, y-ay) - behind*geo.OctileLength(x-bx, y-by)
		}
	case g.Dims == 2:
		ax, ay, bx, by := a[0], a[1], b[0], b[1]
		for i, v := range vertices {
			y, x := coords[2*uint(v)+1], coords[2*uint(v)]
			out[i] = ahead*math.Sqrt((x-ax)*(x-ax)+(y-ay)*(y-ay)) - behind*math.Sqrt((x-bx)*(x-bx)+(y-by)*(y-by))
		}
	default:
		for i, v := range vertices {
			p := g.Point(v)
			out[i] = ahead*geo.EuclideanLength(p, a) - behind*geo.EuclideanLength(p, b)
		}
	}
}
