// Package spatial finds nearest points with a k-d tree, in any number of
// dimensions. A Tree is immutable, so any goroutine may search it.
package spatial

import (
	"math/bits"
	"runtime"
	"slices"
	"sync"
)

const (
	// leafSize is the most points that are scanned instead of split: a few cache lines.
	leafSize = 12
	// axisSamples is about how many points of a node choose its axis.
	axisSamples = 64
	// forkSize is the least subtree that is worth a goroutine.
	forkSize = 1 << 13
	// sameAxis marks a node whose points are all equal. It is a leaf of any size.
	sameAxis = -1
)

// Tree is a balanced k-d tree. It has no pointers: the root, node 1, covers
// all the points, and nodes 2i and 2i+1 cover the halves of node i.
type Tree struct {
	dims   int
	coords []float64 // in tree order
	points []uint32  // the caller's number for each
	splits []split   // by node
}

// split says that the first half of a node is at or below a value on an axis,
// and the second half at or above it.
type split struct {
	value float64
	axis  int
}

// New indexes points given as dims finite numbers each. It copies coords. The
// same input always gives the same tree, so ties always break the same way.
func New(coords []float64, dims int) *Tree {
	n := len(coords) / dims
	t := &Tree{dims, slices.Clone(coords), make([]uint32, n), make([]split, 1<<bits.Len(uint(n/leafSize)))}
	for i := range t.points {
		t.points[i] = uint32(i)
	}
	t.build(1, 0, n, 2*runtime.GOMAXPROCS(0))
	return t
}

// Len returns the number of points.
func (t *Tree) Len() int { return len(t.points) }

func (t *Tree) at(i int) []float64 { return t.coords[i*t.dims : (i+1)*t.dims] }

func (t *Tree) build(node, from, to, workers int) {
	if to-from <= leafSize {
		return
	}
	axis := t.widestAxis(from, to, (to-from)/axisSamples+1)
	if axis == sameAxis {
		axis = t.widestAxis(from, to, 1)
	}
	t.splits[node].axis = axis
	if axis == sameAxis {
		return
	}
	middle := (from + to) / 2
	t.place(middle, from, to-1, axis)
	t.splits[node].value = t.at(middle)[axis]
	if workers < 2 || to-from < forkSize {
		t.build(2*node, from, middle, 1)
		t.build(2*node+1, middle, to, 1)
		return
	}
	var wg sync.WaitGroup
	wg.Go(func() { t.build(2*node, from, middle, workers/2) })
	t.build(2*node+1, middle, to, workers-workers/2)
	wg.Wait()
}

// widestAxis returns the axis on which every step-th point spreads most.
func (t *Tree) widestAxis(from, to, step int) int {
	best, widest := sameAxis, 0.0
	for axis, low := range t.at(from) {
		high := low
		for i := from*t.dims + axis; i < to*t.dims; i += step * t.dims {
			low, high = min(low, t.coords[i]), max(high, t.coords[i])
		}
		if high-low > widest {
			best, widest = axis, high-low
		}
	}
	return best
}

// place is Hoare's selection on the points first to last: it puts at rank the
// point that a sort on axis would. Both scans stop at an equal key, so masses
// of duplicates split evenly; pivots are scattered, so sorted input does too.
func (t *Tree) place(rank, first, last, axis int) {
	keys, dims := t.coords[axis:], t.dims
	for scatter := uint64(rank); first < last; {
		const multiplier, increment = 6364136223846793005, 1442695040888963407 // of a linear congruential generator
		scatter = scatter*multiplier + increment
		pivot := keys[(first+int(scatter>>33)%(last-first+1))*dims]
		i, j := first, last
		for i <= j {
			for keys[i*dims] < pivot {
				i++
			}
			for keys[j*dims] > pivot {
				j--
			}
			if i <= j {
				t.swap(i, j)
				i, j = i+1, j-1
			}
		}
		if j < rank {
			first = i
		}
		if rank < i {
			last = j
		}
	}
}

func (t *Tree) swap(i, j int) {
	p, q := t.at(i), t.at(j)
	for axis := range p {
		p[axis], q[axis] = q[axis], p[axis]
	}
	t.points[i], t.points[j] = t.points[j], t.points[i]
}
