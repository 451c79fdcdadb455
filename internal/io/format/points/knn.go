package points

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// maxNeighbours is far above the k of any k-NN graph in use.
const maxNeighbours = 1024

var errNeedsKNN = errors.New("this file holds points, not edges; give WithKNN(K) to join each point to its K nearest")

// linkPoints joins each of the draft's points to its nearest. The graph is
// undirected, unless the user asks for arcs from each point to its own choices.
func linkPoints(in *format.Input, d *build.Draft) error {
	n := d.Names.Count()
	if n == 0 {
		return errors.New("the file holds no points")
	}
	k := min(in.Options.KNN, n-1)
	if k > maxNeighbours || uint64(n)*uint64(k) > layout.MaxArcs/2 {
		return fmt.Errorf("WithKNN(%d) is too many for %d points; the limits are %d neighbours and %d edges",
			in.Options.KNN, n, maxNeighbours, layout.MaxArcs/2)
	}
	if err := in.CheckRoom(int64(n)*int64(k), 0); err != nil {
		return err
	}
	coords, dims := d.Coords, d.Dims
	if d.Metric == geo.GreatCircle {
		coords, dims = make([]float64, 0, 3*n), 3
		for p := range slices.Chunk(d.Coords, 2) {
			coords = spatial.AppendOnSphere(coords, p[0], p[1], 1)
		}
	}
	d.Directed = in.Options.IsDirected(false)
	edges, err := spatial.New(coords, dims).Link(in.Context, k, d.Directed)
	if err != nil {
		return err
	}
	d.Tails, d.Heads = edges.Tails, edges.Heads
	d.Weights = edges.Lengths
	if d.Metric == geo.GreatCircle {
		d.Origin.WeightUnit = "m"
		for i, tail := range d.Tails {
			p, q := d.Coords[2*int(tail):], d.Coords[2*int(d.Heads[i]):]
			d.Weights[i] = geo.Haversine(p[0], p[1], q[0], q[1])
		}
	}
	if i := slices.IndexFunc(d.Weights, func(w float64) bool { return w > layout.MaxWeight }); i >= 0 {
		return fmt.Errorf("points %q and %q are too far apart to measure", d.Names.ID(d.Tails[i]), d.Names.ID(d.Heads[i]))
	}
	in.Note("edges: from each point to its %d nearest, by %s distance", k, d.Metric)
	return nil
}
