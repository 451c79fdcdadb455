// Package gen makes seeded graphs for tests and benchmarks. Each generator
// returns a draft, which the caller may adjust before building it. Vertices
// have the ids 1 to n, and edges are undirected. The same arguments give the
// same graph on any number of processors.
package gen

import (
	"context"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
)

// Road returns a graph like a road network: a side × side grid in row order,
// with its points jittered and 66% of its edges kept. Coordinates are whole
// numbers about 1000 apart. A weight is the straight line times a factor from
// 1 to 1.2, rounded up.
func Road(side int, seed uint64) *build.Draft {
	const spacing, jitter, kept, detour = 1000, 600, 0.66, 0.2
	n := side * side
	d := newDraft("road", n)
	d.Dims, d.Coords = 2, make([]float64, 0, 2*n)
	r := newRandom(seed, 0)
	for v := range n {
		d.Coords = append(d.Coords, float64(v%side*spacing+r.below(jitter)), float64(v/side*spacing+r.below(jitter)))
	}
	room := n*4/3 + 64
	d.Tails, d.Heads, d.Weights = make([]uint32, 0, room), make([]uint32, 0, room), make([]float64, 0, room)
	link := func(u, v int) {
		if r.fraction() < kept {
			line := geo.EuclideanLength(d.Coords[2*u:2*u+2], d.Coords[2*v:2*v+2])
			d.Add(uint32(u), uint32(v), math.Ceil(line*math.FMA(detour, r.fraction(), 1)))
		}
	}
	for v := range n {
		if (v+1)%side != 0 {
			link(v, v+1)
		}
		if v+side < n {
			link(v, v+side)
		}
	}
	return d
}

// RMAT returns a scale-free graph of 2^scale vertices and edgeFactor times as
// many edges, with the Graph500 parameters and scrambled ids. Self-loops and
// parallel edges stay. Weights are whole numbers, uniform from 1 to 2^18.
func RMAT(scale, edgeFactor int, seed uint64) *build.Draft {
	// The quadrants have the odds 0.57, 0.19, 0.19 and 0.05. These are their
	// running sums, in 16 bits.
	const a, ab, abc = 57 << 16 / 100, 76 << 16 / 100, 95 << 16 / 100
	n, m := 1<<scale, edgeFactor<<scale
	d := newDraft("rmat", n)
	d.Tails, d.Heads, d.Weights = make([]uint32, m), make([]uint32, m), make([]float64, m)
	scrambled := permutation(n, newRandom(seed, 0))
	parallel.For(m, func(from, to int) {
		for i := from; i < to; i++ {
			r := newRandom(seed, uint64(i)+1)
			var tail, head, draws uint64
			for level := range scale {
				if draws >>= 16; level%4 == 0 {
					draws = r.next()
				}
				x := draws & math.MaxUint16
				pastA, pastB, pastC := (a-1-x)>>63, (ab-1-x)>>63, (abc-1-x)>>63 // without branches
				tail, head = tail<<1|pastB, head<<1|(pastA^pastB^pastC)
			}
			d.Tails[i], d.Heads[i], d.Weights[i] = scrambled[tail], scrambled[head], float64(1+r.below(1<<18))
		}
	})
	return d
}

// KNN returns points that are uniform in the unit cube of dims dimensions, each
// joined to its k nearest. A weight is the straight line.
func KNN(points, dims, k int, seed uint64) *build.Draft {
	d := newDraft("knn", points)
	d.Dims, d.Coords = dims, make([]float64, points*dims)
	r := newRandom(seed, 0)
	for i := range d.Coords {
		d.Coords[i] = r.fraction()
	}
	edges, _ := spatial.New(d.Coords, dims).Link(context.Background(), k, false) // It fails only when cancelled.
	d.Tails, d.Heads, d.Weights = edges.Tails, edges.Heads, edges.Lengths
	return d
}

func newDraft(kind string, vertices int) *build.Draft {
	d := &build.Draft{Origin: layout.Origin{Notes: []string{"generator: " + kind}}}
	d.Names.Declare(1, vertices)
	return d
}

func permutation(n int, r random) []uint32 {
	p := make([]uint32, n)
	for i := range p {
		j := r.below(i + 1)
		p[i] = p[j]
		p[j] = uint32(i)
	}
	return p
}

// random is the SplitMix64 generator. A stream costs almost nothing to start,
// so each edge can have its own.
type random uint64

func newRandom(seed, stream uint64) random {
	r := random(seed)
	r = random(r.next() ^ stream)
	return random(r.next())
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	x := uint64(*r)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

func (r *random) fraction() float64 { return float64(r.next()>>11) / (1 << 53) }
