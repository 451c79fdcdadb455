package graph

import (
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Info describes a graph and how it was read.
type Info struct {
	Format string   // the file's format; "" for a graph from a Builder
	Notes  []string // choices made while reading, for people

	Vertices, Edges, Arcs int
	Directed              bool
	Bytes                 int // memory that the graph takes

	// MinWeight and MaxWeight enclose the weights of this version, and those that
	// the graph was loaded with.
	MinWeight, MaxWeight float64
	WholeWeights         bool // every weight is a whole number, so distances are exact
	HasLengths           bool // edges carry a second quantity, summed along paths

	Components       int // weakly connected components, as if no edge were closed
	LargestComponent int // its vertices

	Dimensions int    // of the coordinates; 0 without any
	Metric     string // "euclidean", "great-circle" or "octile"; "" without coordinates
	// BoundQuality is the share of the edges' weight that the straight-line
	// bound accounts for, from 0 (no help to A*) to 1.
	BoundQuality float64
	Landmarks    int
}

// Info describes the graph.
func (g *Graph) Info() Info {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	info := Info{
		Format: l.Origin.Format, Notes: slices.Clone(l.Origin.Notes),
		Vertices: l.Vertices, Edges: l.Edges, Arcs: l.Out.Count(), Directed: l.Directed, Bytes: l.Bytes(),
		MinWeight: l.Profile.MinWeight, MaxWeight: l.Profile.Weights.Max,
		WholeWeights: !l.Profile.Weights.Fractional, HasLengths: l.Lengths != nil,
		Components: l.Components.Count(), LargestComponent: l.ComponentSize(0),
		Dimensions: l.Geometry.Dims, BoundQuality: l.Geometry.Quality(), Landmarks: l.Landmarks.Count,
	}
	if info.Dimensions > 0 {
		info.Metric = l.Geometry.Metric.String()
	}
	return info
}
