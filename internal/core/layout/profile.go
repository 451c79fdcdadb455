package layout

import "math"

// Profile is what the engine knows of a graph before it searches: enough to
// pick an algorithm and a first bucket width. Only Weights affects answers.
type Profile struct {
	Weights   Range // covers every weight of this version
	MinWeight float64
	// Grain is the weight below which a vertex reached along an arc has about
	// one onward arc. Buckets of that width cause few rescans, on any degree
	// distribution.
	Grain float64
	Hubs  bool // degrees are heavy-tailed
}

func (p *Profile) addWeights(weights []float64) {
	for i, w := range weights {
		p.Weights.Add(w)
		if i == 0 || w < p.MinWeight {
			p.MinWeight = w
		}
	}
}

func (p *Profile) addShape(g *Graph) {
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
