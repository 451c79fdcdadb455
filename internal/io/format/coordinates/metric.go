package coordinates

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/io/columns"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
)

// settleMetric decides whether the coordinates lie on a plane or on the Earth.
// No distance depends on that, since the bound is scaled to fit the weights; a
// wrong choice costs A* some speed, and puts a map in the wrong place.
func (c *coordinates) settleMetric(d *build.Draft) error {
	asked := c.graph.Options.Metric
	if asked == geo.Euclidean.String() {
		c.metric, c.reason = geo.Euclidean, "euclidean, as asked"
		return nil
	}
	box := c.bounds()
	scale, unit := 1.0, "degrees"
	if c.dimacs && box.whole && !box.inDegrees(1) {
		scale, unit = perDegree, microdegrees
	}
	possible := c.draft.Dims == 2 && box.inDegrees(scale)
	switch {
	case !possible && (asked != "" || c.metric == geo.GreatCircle):
		return errors.New("the coordinates are not a longitude and a latitude, in that order")
	case asked == "" && c.reason != "":
		return nil
	case asked != "":
		c.reason = "in " + unit + ", as asked"
	case !possible:
		c.reason = "euclidean"
		return nil
	case c.fitsEarth(d, scale, box):
		c.reason = "taken as longitude and latitude in " + unit + `; WithMetric("euclidean") overrides that`
	default:
		c.reason = `taken as euclidean; WithMetric("great-circle") overrides that`
		return nil
	}
	c.metric = geo.GreatCircle
	if scale != 1 {
		c.toDegrees()
	}
	return nil
}

func (c *coordinates) toDegrees() {
	for _, coords := range [][]float64{c.draft.Coords, c.strangerCoords} {
		for i := range coords {
			coords[i] /= perDegree
		}
	}
}

// extent encloses points in two dimensions.
type extent struct {
	low, high [2]float64
	whole     bool // every coordinate is a whole number
}

func (c *coordinates) bounds() extent {
	inf := math.Inf(1)
	box := extent{[2]float64{inf, inf}, [2]float64{-inf, -inf}, true}
	for _, coords := range [][]float64{c.draft.Coords, c.strangerCoords} {
		for i, x := range coords {
			if !math.IsNaN(x) {
				box.low[i%2], box.high[i%2] = min(box.low[i%2], x), max(box.high[i%2], x)
				box.whole = box.whole && x == math.Floor(x)
			}
		}
	}
	return box
}

func (b extent) inDegrees(scale float64) bool {
	return columns.InDegrees(b.low[0]/scale, b.low[1]/scale) && columns.InDegrees(b.high[0]/scale, b.high[1]/scale)
}

// fitsEarth asks which straight line the weights follow more closely. If they do
// not tell, it goes by position: drawings start at the origin, and maps do not.
func (c *coordinates) fitsEarth(d *build.Draft, scale float64, box extent) bool {
	const (
		samples = 4096 // edges to look at
		enough  = 8    // the fewest whose spread means anything
		clearly = 0.7  // one figure must be below this share of the other
	)
	var plane, earth []float64 // logarithms of weight ÷ line
	for i := 0; i < len(d.Tails); i += 1 + len(d.Tails)/samples {
		p, q := c.point(d.Tails[i]), c.point(d.Heads[i])
		w := d.Weights[i]
		if p == nil || q == nil || w == 0 {
			continue
		}
		if metres := geo.Haversine(p[0]/scale, p[1]/scale, q[0]/scale, q[1]/scale); metres > 0 {
			plane, earth = append(plane, math.Log(w/geo.EuclideanLength(p, q))), append(earth, math.Log(w/metres))
		}
	}
	if len(plane) >= enough {
		if onPlane, onEarth := spread(plane), spread(earth); min(onPlane, onEarth) < clearly*max(onPlane, onEarth) {
			return onEarth < onPlane
		}
	}
	size := max(box.high[0]-box.low[0], box.high[1]-box.low[1])
	reach := max(-box.low[0], box.high[0], -box.low[1], box.high[1])
	return (scale != 1 || !box.whole) && reach > scale && size < clearly*reach
}

// spread returns the width of the middle half of the values.
func spread(values []float64) float64 {
	slices.Sort(values)
	return values[3*len(values)/4] - values[len(values)/4]
}

// Settle gives the metric to a draft that has its coordinates from the file of its
// edges. The system may be unknown. Measured means that the weights are still to be
// measured along lines, so that they cannot tell, and depend on the choice.
func Settle(in *format.Input, d *build.Draft, system shape.System, measured bool) error {
	c := &coordinates{graph: in, draft: build.Draft{Coords: d.Coords, Dims: d.Dims}}
	if system.Name != "" {
		c.reason = "in " + system.Name
	}
	if system.Degrees && c.bounds().inDegrees(1) {
		c.metric = geo.GreatCircle
	} else if system.Degrees && in.Options.Metric == "" {
		c.reason = "euclidean"
		in.Warn("the coordinates should be longitude and latitude, but are out of range, so they are taken as projected")
	}
	edges := d
	if measured {
		edges = new(build.Draft)
	}
	if err := c.settleMetric(edges); err != nil {
		return err
	}
	d.Metric = c.metric
	if !system.Degrees && d.Metric != geo.GreatCircle {
		d.Origin.Projection = system.Name
	}
	switch {
	case measured && strings.HasPrefix(c.reason, "taken as"):
		in.Warn("the file does not name its system of coordinates, so they are %s", c.reason)
	case measured && d.Origin.Projection == webMercator:
		in.Warn("lengths are in Web Mercator, which stretches them away from the equator; reproject the layer for true ones")
	default:
		in.Note("coordinates: %s", c.reason)
	}
	return nil
}

const webMercator = "EPSG:3857"
