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
	out, in := g.Out.Offsets, g.In.Offsets
	p.Hubs = hasHubs(g.Vertices, func(v int) uint32 { return out[v+1] - out[v] })

	// A histogram of the weights in quarter octaves. An arc counts once for
	// each way of arriving at its tail.
	const shift = 50
	histogram := make([]float64, 1<<(63-shift))
	for v := range g.Vertices {
		arrivals := float64(in[v+1] - in[v])
		for i := out[v]; i < out[v+1]; i++ {
			histogram[math.Float64bits(g.Out.Weights.At(int(i)))>>shift&(1<<(63-shift)-1)] += arrivals
		}
	}
	p.Grain = 1
	var onward float64
	for bin := 1; bin < len(histogram) && onward < float64(g.Out.Count()); bin++ {
		if histogram[bin] > 0 {
			onward += histogram[bin]
			p.Grain = math.Float64frombits(uint64(bin) << shift)
		}
	}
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
