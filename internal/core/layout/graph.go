// Package layout holds one version of a graph: its topology, its metric, and
// what searches need that follows from those two. It is internal so that the
// arrays stay free to change.
//
// A vertex has two numbers. Its position is its rank among the user's ids. Its
// index is its place after renumbering for locality, and is what every array
// here and every search uses. An added vertex takes the next index.
//
// A sealed Graph is immutable, so any goroutine may read it.
package layout

import (
	"math"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// Limits of one graph. Indexes and arc numbers are 32 bits wide.
const (
	MaxVertices = math.MaxInt32
	MaxArcs     = math.MaxUint32 - 2*Pad // per stored direction
	// MaxExact bounds the whole-number distances that are answered. Sums and
	// halves of such numbers are exact in a float64.
	MaxExact = 1 << 52
	// MaxWeight keeps the length of any path finite.
	MaxWeight = 1e290
)

// None stands for no vertex.
const None = math.MaxUint32

// Graph is one version of a graph. Versions share every array that they do
// not change.
type Graph struct {
	// Tag is shared by the versions of a graph and tells its vertices from
	// those of another. It lasts for one process; see NewTag.
	Tag      uint32
	Vertices int
	Edges    int // edges in the input, counted once
	Directed bool

	// Topology is shared by the versions of a graph until one adds to it.
	Topology *topology.Topology
	Metric   metric.Metric

	// Symmetric means that distances are the same both ways: the graph is
	// undirected, or each arc has a twin. In then shares the arrays of Out,
	// apart from Edges on a directed graph.
	Symmetric bool
	// Out and In hold the arcs with this version's weights, lightest first, as
	// searches read them.
	Out, In Arcs

	IDs        ids.Table
	Position   []uint32 // by index
	Index      []uint32 // by position
	Components topology.Components

	Profile   Profile
	Geometry  geo.Geometry
	Landmarks Landmarks
	// Lengths is an optional second quantity, by edge id - 1.
	Lengths column.Column
	Details EdgeDetails
	// Ways is empty unless the graph is a map.
	Ways ways.Table
	// Rules is nil unless the graph is a road network or has turn rules.
	Rules *rules.Rules
	// StoredIndex holds the sections of an index, by tag, as a snapshot stores them.
	// Nobody has checked them, and they may be of another version.
	StoredIndex map[string][]byte

	loaded     loaded
	lineLimits limits
	closures   closures
	additions  additions

	Part   Part
	Origin Origin
	// Keep refers to whatever owns the arrays' memory, such as a file mapping.
	// Code that reads the arrays must keep the Graph reachable meanwhile.
	Keep *Owner
}

// loaded is what a version starts from: its topology, with no weight changed.
type loaded struct {
	out, in   Arcs
	symmetric bool
	profile   Profile
	lineScale float64
}

// Seal takes the graph's arrays, which must have no patch, as the graph as
// loaded, and makes its Topology and Metric. Whoever sets the arrays calls it.
func (g *Graph) Seal() {
	g.Components = g.Components.Measured(g.Vertices)
	g.Topology = &topology.Topology{
		Vertices: g.Vertices, Directed: g.Directed, Out: g.Out.rows(), In: g.In.rows(), Components: g.Components,
	}
	g.Metric = metric.New(g.Out.Weights)
	g.loaded = loaded{g.Out, g.In, g.Symmetric, g.Profile, g.Geometry.Scale}
	g.lineLimits, g.Landmarks.limits = limits{}, limits{}
	g.closures = closures{}
}

// DetectSymmetry finds out whether each arc of a directed graph has a twin, and
// if so lets the two directions share their arrays. It comes before Seal.
func (g *Graph) DetectSymmetry() {
	g.Symmetric = sameArcs(&g.Out, &g.In)
	if g.Symmetric {
		g.In.Offsets = g.Out.Offsets
		g.In.Heads = g.Out.Heads
		g.In.Weights = g.Out.Weights
	}
}

// Owner is an anchor for a cleanup that frees memory outside the Go heap.
type Owner struct{ Name string }

// Origin says how a graph was read.
type Origin struct {
	Format     string   // the loader's name for the format
	Notes      []string // choices made while reading, as "topic: choice"
	WeightUnit string   // "s", "m", or "" when unknown
	LengthUnit string   // likewise, for Graph.Lengths
	Weight     string   // the name of the column or attribute with the weights, or ""
	// Likewise of the second quantity, the weight of the way back, and the direction.
	Length, ReverseWeight, Direction string

	Profile    string // of a map
	Mode       string // of the profile: "driving", "cycling", "walking" or ""
	EdgeIDs    string // the name of the column or attribute with the file's own edge ids, or ""
	Projection string // the file's name for its system of coordinates, if they are not degrees
	// Mixed means that the file has directed and undirected edges. Two arcs with
	// one id are then an undirected edge, and change together.
	Mixed bool
	// PointsLand means that a point leaves its island whatever the question, as it did
	// in the first release, whose snapshots keep their answers.
	PointsLand bool
}

var lastTag atomic.Uint32

// NewTag returns a Tag that no other graph in this process has.
func NewTag() uint32 { return lastTag.Add(1) }

// Arcs returns the arcs that a search follows: the reversed ones if it runs
// backward.
func (g *Graph) Arcs(backward bool) *Arcs {
	if backward {
		return &g.In
	}
	return &g.Out
}

// Component returns the number of the weak component of v. The largest is 0.
func (g *Graph) Component(v uint32) int { return g.Components.Of(v) }

// ComponentSize returns the number of vertices in component c.
func (g *Graph) ComponentSize(c int) int { return g.Components.Size(c) }

// ID returns the user's id of the vertex with index v.
func (g *Graph) ID(v uint32) string { return string(g.AppendID(nil, v)) }

// AppendID appends the user's id of the vertex with index v.
func (g *Graph) AppendID(dst []byte, v uint32) []byte { return g.IDs.Append(dst, g.Position[v]) }

// Find returns the index of the vertex that the user calls id.
func (g *Graph) Find(id string) (uint32, bool) {
	p, ok := g.IDs.Find(id)
	if !ok {
		return None, false
	}
	return g.Index[p], true
}

// Bytes returns the size of the graph's arrays.
func (g *Graph) Bytes() int {
	total := g.Out.bytes() + g.IDs.Bytes() + 4*(len(g.Position)+len(g.Index)+len(g.Components.Starts)) +
		8*len(g.Geometry.Coords) + column.Bytes(g.Lengths) + g.Details.Bytes() + g.Ways.Bytes() + column.Bytes(g.Landmarks.Distances)
	switch {
	case !g.Symmetric:
		total += g.In.bytes()
	case g.Directed:
		total += 4 * len(g.In.Edges)
	}
	return total
}
