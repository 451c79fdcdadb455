package layout

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
)

// EdgeDetails is what a file says of its edges besides their ends and weights.
// Both lists go by edge id - 1, and may end before the last edge.
type EdgeDetails struct {
	// Shapes holds the x and y of each point along an edge, its ends included. It
	// has none for an edge that is straight.
	Shapes column.Ragged[float64]
	// Names holds the file's own ids. Edges may share one, as the parts of a line do.
	Names column.Ragged[byte]
}

// AppendBends appends the x and y of each point between the ends of an edge, in
// the order of travel from the vertex with index from.
func (g *Graph) AppendBends(dst []float64, edge, from uint32) []float64 {
	shape := g.Details.Shapes.At(int(edge) - 1)
	if len(shape) == 0 || g.Geometry.Dims != 2 {
		return dst
	}
	start, last := g.Geometry.Point(from), len(shape)-2
	if geo.EuclideanLength(start, shape[:2]) <= geo.EuclideanLength(start, shape[last:]) {
		return append(dst, shape[2:last]...)
	}
	for i := last - 2; i > 0; i -= 2 {
		dst = append(dst, shape[i], shape[i+1])
	}
	return dst
}

// HasEdgeNames reports whether users call the edges by the file's own ids.
func (g *Graph) HasEdgeNames() bool { return len(g.Details.Names.Ends) > 0 }

// AppendEdgeName appends what users call an edge: the file's own id, or else its number.
func (g *Graph) AppendEdgeName(dst []byte, edge uint32) []byte {
	if name := g.Details.Names.At(int(edge) - 1); len(name) > 0 {
		return append(dst, name...)
	}
	return strconv.AppendUint(dst, uint64(edge), 10)
}

// Check says what is wrong with details that were read from a file, if anything.
func (d *EdgeDetails) Check() error {
	isNotFinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	if !d.Names.Valid() || !d.Shapes.Valid() || slices.ContainsFunc(d.Shapes.Values, isNotFinite) {
		return errors.New("the edges' shapes or ids are out of range")
	}
	for i := range d.Shapes.Ends {
		if numbers := len(d.Shapes.At(i)); numbers == 2 || numbers%2 != 0 {
			return errors.New("an edge's shape is not a line")
		}
	}
	return nil
}

// Bytes returns the size of the details.
func (d *EdgeDetails) Bytes() int {
	return 8*(len(d.Shapes.Values)+len(d.Shapes.Ends)+len(d.Names.Ends)) + len(d.Names.Values)
}
