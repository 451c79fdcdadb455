package layout

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Check reports whether a graph without patches, from an untrusted source, is
// safe to search: every array has its length, every index is in range, rows
// are sorted, and numbers are finite and within the Profile. It reads each
// array once, in parallel. It does not compare Symmetric, Components or the
// bounds with the arcs, so a graph may hold only some of its rows.
func (g *Graph) Check() error {
	checks := []func() error{g.checkSummary, g.checkPart, g.checkArcs, g.checkBounds}
	if g.Part.Number == 0 { // A worker's part has no ids.
		checks = slices.Insert(checks, 2, g.checkNumbering, g.checkIDs)
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// CheckDirections reports whether the incoming arcs of a whole graph that has passed
// Check are the outgoing ones turned round. A search does not depend on that, but turn
// rules and points along edges look for an arc from its other end.
func (g *Graph) CheckDirections() error {
	sum := func(a *Arcs, backward bool) uint64 {
		var total atomic.Uint64
		parallel.For(g.Vertices, func(from, to int) {
			var part uint64
			for v := uint32(from); v < uint32(to); v++ {
				for arc := a.Offsets[v]; arc < a.Offsets[v+1]; arc++ {
					tail, head := v, a.Heads[arc]
					if backward {
						tail, head = head, tail
					}
					part += HashArc(tail, head, a.Edges[arc])
				}
			}
			total.Add(part)
		})
		return total.Load()
	}
	return need(sum(&g.Out, false) == sum(&g.In, true), "the two directions do not match")
}

// HashArc hashes an arc with its id or its weight, so that different sets of arcs all
// but never have the same sum.
func HashArc(tail, head, value uint32) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x := (uint64(tail)<<32 | uint64(head)) * odd
	x = (x ^ x>>32 + uint64(value)) * odd
	return (x ^ x>>29) * odd
}

func need(ok bool, fault string) error {
	if ok {
		return nil
	}
	return errors.New(fault)
}

// all reports whether ok holds for ranges that cover 0 up to n.
func all(n int, ok func(from, to int) bool) bool {
	const stride = 16 // Fewer, longer ranges suit work this light.
	var failed atomic.Bool
	parallel.For((n+stride-1)/stride, func(from, to int) {
		if from < to && !ok(from*stride, min(to*stride, n)) {
			failed.Store(true)
		}
	})
	return !failed.Load()
}

// within reports whether every value is from low to high, and so not NaN.
func within[N column.Number](values []N, low, high N) bool {
	return all(len(values), func(from, to int) bool {
		for _, x := range values[from:to] {
			if inside := x >= low && x <= high; !inside {
				return false
			}
		}
		return true
	})
}

func finite(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func (g *Graph) checkSummary() error {
	p := g.Profile
	counts := g.Vertices >= 0 && g.Vertices <= MaxVertices && g.Edges >= 0
	weights := p.MinWeight >= 0 && p.MinWeight <= p.Weights.Max && p.Weights.Max <= MaxWeight
	width := p.InitialBucketWidth > 0 && finite(p.InitialBucketWidth)
	return cmp.Or(
		need(counts, "a count is out of range"),
		need(g.Directed || g.Symmetric, "the graph is undirected but not symmetric"),
		need(weights && width, "the summary of the weights is out of range"))
}

func (g *Graph) checkNumbering() error {
	n, index := g.Vertices, g.Index
	starts, numbers := g.Components.Starts, g.Components.Numbers
	inverse := len(index) == n && len(g.Position) == n && all(n, func(from, to int) bool {
		for v, p := range g.Position[from:to] {
			if uint(p) >= uint(len(index)) || index[p] != uint32(from+v) {
				return false
			}
		}
		return true
	})
	tiled := n == 0
	if len(starts) > 0 {
		tiled = starts[0] == 0 && int64(starts[len(starts)-1]) < int64(n) && ascending(starts)
	}
	numbered := len(numbers) == 0 || len(numbers) == len(starts) && within(numbers, 0, uint32(len(starts)-1))
	return cmp.Or(
		need(inverse, "the numbering is not a permutation"),
		need(tiled && numbered, "the components do not cover the vertices"))
}

func ascending[N uint32 | int64](values []N) bool {
	for i := 1; i < len(values); i++ {
		if values[i] <= values[i-1] {
			return false
		}
	}
	return true
}

func (g *Graph) checkIDs() error {
	ids, n := &g.IDs, g.Vertices
	ok := ids.Count == n
	switch {
	case len(ids.Ends) > 0:
		ok = ok && len(ids.Ends) == n && slices.IsSorted(ids.Ends) && ids.Ends[n-1] == uint64(len(ids.Text))
	case len(ids.Numbers) > 0:
		ok = ok && len(ids.Numbers) == n && ascending(ids.Numbers)
	default:
		ok = ok && ids.First <= math.MaxInt64-int64(max(n-1, 0))
	}
	return need(ok, "the ids do not match the vertices")
}

func (g *Graph) checkArcs() error {
	lastEdge := uint32(math.MaxUint32)
	if g.Lengths != nil {
		lastEdge = uint32(min(uint64(g.Lengths.Len()), math.MaxUint32))
	}
	if err := g.Out.check(g); err != nil {
		return err
	}
	if !g.Symmetric {
		if err := g.In.check(g); err != nil {
			return err
		}
	}
	return cmp.Or(
		need(g.In.Count() == len(g.In.Heads)-Pad && g.In.Weights.Form() == g.Out.Weights.Form(), "the two directions do not match"),
		need(within(g.Out.Edges, 1, lastEdge) && (!g.Directed || within(g.In.Edges, 1, lastEdge)), "an edge id is out of range"))
}

func (a *Arcs) check(g *Graph) error {
	n, m := g.Vertices, a.Count()
	offsetsFit := len(a.Offsets) == n+1 && a.Offsets[0] == 0 && uint64(a.Offsets[n]) == uint64(m)
	padded := len(a.Heads) == m+Pad && a.Weights != nil && a.Weights.Len() == m+Pad
	if !offsetsFit || !padded || uint64(m) > MaxArcs {
		return errors.New("the arrays of arcs differ in length")
	}
	for i := m; i < m+Pad; i++ {
		if a.Heads[i] != 0 || a.Weights.At(i) != 0 {
			return errors.New("the padding after the arcs is not zero")
		}
	}
	return cmp.Or(
		need(within(a.Heads[:m], 0, uint32(max(n-1, 0))), "an arc leads to no vertex"),
		need(sortedRows(a.Weights, a.Offsets, &g.Profile), "a row of arcs is out of order or out of range"))
}

func sortedRows(c column.Column, offsets []uint32, p *Profile) bool {
	switch c := c.(type) {
	case column.Values[uint8]:
		return sortedValues(c, offsets, p)
	case column.Values[uint16]:
		return sortedValues(c, offsets, p)
	case column.Values[uint32]:
		return sortedValues(c, offsets, p)
	case column.Values[float32]:
		return sortedValues(c, offsets, p)
	case column.Values[float64]:
		return sortedValues(c, offsets, p)
	}
	return false
}

// sortedValues reports whether the offsets never fall, and each row ascends
// within the range of p. Rows are short and uneven, so a loop for each would
// mispredict its end. Instead this counts the places where the weight falls:
// all must be at the start of a row.
func sortedValues[N column.Number](c column.Values[N], offsets []uint32, p *Profile) bool {
	isFloat := c.Form() >= column.Float32
	mustBeWhole := isFloat && !p.Weights.Fractional
	low, high := N(p.MinWeight), N(p.Weights.Max)
	if !isFloat { // The form may be narrower than the range, which can cover arcs that were left out.
		high = N(min(p.Weights.Max, float64(uint64(1)<<(8*c.Form().Size())-1)))
	}
	return all(len(offsets)-1, func(from, to int) bool {
		start, end := offsets[from], offsets[to]
		if start > end || uint64(end) >= uint64(len(c)) {
			return false
		}
		falls, last := 0, c[start]
		for _, w := range c[start : end+1] {
			falls += oneIf(w < last)
			last = w
		}
		for _, w := range c[start:end] {
			if inside := w >= low && w <= high; !inside || mustBeWhole && float64(w) != math.Floor(float64(w)) {
				return false
			}
		}
		for _, next := range offsets[from+1 : to+1] {
			if next < start || next > end {
				return false
			}
			// A fall where a row ends is in order. An empty row must not excuse it twice.
			falls -= oneIf(next != start) & oneIf(c[next] < c[max(next, 1)-1])
			start = next
		}
		return falls == 0
	})
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// bounded reports whether every value is from 0 to most, which is beyond the narrow forms.
func bounded(c column.Column, most float64) bool {
	switch c := c.(type) {
	case column.Values[float32]:
		return within(c, 0, math.MaxFloat32)
	case column.Values[float64]:
		return within(c, 0, most)
	}
	return true
}

func (g *Graph) checkBounds() error {
	return cmp.Or(
		need(g.validCoordinates(), "the coordinates are out of range"),
		need(g.validLandmarks(), "the landmarks are out of range"),
		need(g.Lengths == nil || bounded(g.Lengths, MaxWeight), "a length is out of range"))
}

func (g *Graph) validCoordinates() bool {
	points := &g.Geometry
	suitsMetric := points.Metric == geo.Euclidean || points.Metric <= geo.Octile && (points.Dims == 0 || points.Dims == 2)
	if !suitsMetric || !holds(len(points.Coords), g.Vertices, points.Dims) || !finite(points.Scale) {
		return false
	}
	if points.Scale == 0 {
		return true // Without a bound, coordinates may be missing, and nothing computes with them.
	}
	return points.Dims > 0 && points.Stretch > 0 && within(points.Coords, -geo.MaxCoordinate, geo.MaxCoordinate)
}

func (g *Graph) validLandmarks() bool {
	marks := &g.Landmarks
	if marks.Count <= 0 || marks.Distances == nil {
		return marks.Count == 0 && marks.Distances == nil
	}
	width := marks.Width == marks.Count || marks.Width == 2*marks.Count
	scale := marks.Scale >= 0 && marks.Scale <= 1
	return width && scale && holds(marks.Distances.Len(), g.Vertices, marks.Width) && bounded(marks.Distances, math.MaxFloat64)
}

// holds reports whether an array has width entries for each of n vertices.
func holds(length, n, width int) bool {
	const widestEmpty = 1 << 16 // With no vertices, nothing else would bound the width.
	plausible := width >= 0 && width <= math.MaxInt32 && (n > 0 || width < widestEmpty)
	return plausible && int64(length) == int64(n)*int64(width)
}
