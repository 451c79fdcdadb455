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
	const (
		spacing = 1000 // between grid points
		jitter  = 600  // the most that a coordinate moves
		kept    = 0.66 // the share of the grid's edges
		detour  = 0.2  // the most that a weight exceeds the straight line by
	)
	n := side * side
	d := newDraft("road", n)
	d.Dims = 2
	d.Coords = make([]float64, 0, 2*n)
	r := newRandom(seed, 0)
	for v := range n {
		d.Coords = append(d.Coords, float64(v%side*spacing+r.below(jitter)), float64(v/side*spacing+r.below(jitter)))
	}
	room := n*4/3 + 64 // a little over the 2 × kept edges of each vertex
	d.Tails = make([]uint32, 0, room)
	d.Heads = make([]uint32, 0, room)
	d.Weights = make([]float64, 0, room)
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
	const maxWeight = 1 << 18
	n, m := 1<<scale, edgeFactor<<scale
	d := newDraft("rmat", n)
	d.Tails = make([]uint32, m)
	d.Heads = make([]uint32, m)
	d.Weights = make([]float64, m)
	scrambled := permutation(n, newRandom(seed, 0))
	parallel.For(m, func(from, to int) {
		for i := from; i < to; i++ {
			r := newRandom(seed, uint64(i)+1)
			tail, head := rmatCell(scale, &r)
			d.Tails[i] = scrambled[tail]
			d.Heads[i] = scrambled[head]
			d.Weights[i] = float64(1 + r.below(maxWeight))
		}
	})
	return d
}

// rmatCell draws a cell of the adjacency matrix, by choosing a quadrant scale times.
func rmatCell(scale int, r *random) (tail, head uint64) {
	// The quadrants have the odds 0.57, 0.19, 0.19 and 0.05. These are their
	// running sums, in 16 bits.
	const a, ab, abc = 57 << 16 / 100, 76 << 16 / 100, 95 << 16 / 100
	var draws uint64 // four of 16 bits
	for level := range scale {
		draws >>= 16
		if level%4 == 0 {
			draws = r.next()
		}
		x := draws & math.MaxUint16
		// The top bit of a difference compares without a branch, which would be mispredicted.
		pastA := (a - 1 - x) >> 63
		pastB := (ab - 1 - x) >> 63
		pastC := (abc - 1 - x) >> 63
		tail = tail<<1 | pastB
		head = head<<1 | (pastA ^ pastB ^ pastC)
	}
	return tail, head
}

// KNN returns points that are uniform in the unit cube of dims dimensions, each
// joined to its k nearest. A weight is the straight line.
func KNN(points, dims, k int, seed uint64) *build.Draft {
	d := newDraft("knn", points)
	d.Dims = dims
	d.Coords = make([]float64, points*dims)
	r := newRandom(seed, 0)
	for i := range d.Coords {
		d.Coords[i] = r.fraction()
	}
	edges, _ := spatial.New(d.Coords, dims).Link(context.Background(), k, false) // It fails only when cancelled.
	d.Tails = edges.Tails
	d.Heads = edges.Heads
	d.Weights = edges.Lengths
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
