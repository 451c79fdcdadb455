package build

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

func addWeights(p *layout.Profile, weights []float64) {
	for i, w := range weights {
		p.Weights.Add(w)
		if i == 0 || w < p.MinWeight {
			p.MinWeight = w
		}
	}
}

func addShape(p *layout.Profile, g *layout.Graph) {
	p.Hubs = hasHubs(g.Vertices, func(v int) uint32 { return g.Out.Degree(uint32(v)) })
	p.InitialBucketWidth = initialBucketWidth(g)
}

// A weight's bin is the top bits of its float: the exponent and two bits more, so that
// a bin is a quarter of an octave.
const (
	binShift = 50
	bins     = 1 << (63 - binShift)
)

// initialBucketWidth returns the weight below which a vertex that was reached along an arc
// has one onward arc on average. So an arc counts once for each way of arriving at its tail.
func initialBucketWidth(g *layout.Graph) float64 {
	out, in := g.Out.Offsets, g.In.Offsets
	histogram := make([]float64, bins)
	for v := range g.Vertices {
		arrivals := float64(in[v+1] - in[v])
		for i := out[v]; i < out[v+1]; i++ {
			bin := math.Float64bits(g.Out.Weights.At(int(i))) >> binShift % bins
			histogram[bin] += arrivals
		}
	}
	width := 1.0
	var onward float64
	for bin := 1; bin < bins && onward < float64(g.Out.Count()); bin++ {
		if histogram[bin] > 0 {
			onward += histogram[bin]
			width = math.Float64frombits(uint64(bin) << binShift)
		}
	}
	return width
}

// calibrate sets Scale and Stretch.
func calibrate(g *geo.Geometry, a *layout.Arcs) {
	if g.Dims == 0 || !geo.Complete(g.Coords) {
		return
	}
	scale := math.Inf(1)
	var weights, lines float64
	for v := range uint32(len(a.Offsets) - 1) {
		for i := a.Offsets[v]; i < a.Offsets[v+1]; i++ {
			w, line := a.Weights.At(int(i)), g.Line(v, a.Heads[i])
			weights, lines = weights+w, lines+line
			if line > 0 && w/line < scale {
				scale = w / line
			}
		}
	}
	if scale <= layout.MaxWeight && lines <= layout.MaxWeight {
		g.Scale, g.Stretch = scale*geo.ScaleMargin, weights/lines
	}
}
