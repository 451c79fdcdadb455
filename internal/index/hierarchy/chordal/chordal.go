// Package chordal holds the shape of a hierarchy: the graph with every shortcut
// that contraction adds, and its elimination tree. The shape depends on no weight,
// so all versions of a graph share it. It is immutable, and any goroutine may read it.
//
// A vertex is known here by its rank. A shortcut joins a vertex, its tail, to one
// of higher rank, its head, and the graph's own edges count as shortcuts too. The
// parent of a vertex is its lowest head. Three facts carry the rest:
//
//   - Every head of a vertex is one of its ancestors, so its depth identifies it.
//   - The heads of a vertex are all joined to each other.
//   - Ranks are a postorder of the tree, so a subtree is a range of ranks.
package chordal

import (
	"math"
	"slices"
)

// None is the parent of a root. It is above every rank.
const None = math.MaxUint32

// Arrays is the part of a Graph that is stored. The rest follows from it in one
// pass over the vertices.
type Arrays struct {
	Vertex []uint32 // by rank, the vertex's index in the graph

	// The shortcuts up from r are First[r] up to First[r+1], by rising rank of head.
	First      []uint32
	Heads      []uint32
	HeadDepths []uint16

	// The shortcuts that lead up to r are listed from LowerFirst[r] up to
	// LowerFirst[r+1], by rising rank of tail. Each is given by its tail and its
	// place among the shortcuts of that tail.
	LowerFirst []uint32
	Tails      []uint32
	Places     []uint16
}

// Graph is the shape of a hierarchy.
type Graph struct {
	Arrays
	Rank   []uint32 // by index in the graph
	Parent []uint32
	Depth  []uint16 // 0 for a root
	Lowest []uint32 // the subtree of r is Lowest[r] up to r itself
	// runEnd is the last rank of the run r, r+1, ... in which each is the parent of
	// the one before. The largest child comes last, so a climb crosses few runs.
	runEnd []uint32

	Height    int     // the most vertices on the way to a root
	MeanDepth float64 // the mean of that number
	Triangles int64   // pairs of shortcuts with one tail: the work of a customization
	// Waves shares out work that goes from the leaves to the roots.
	Waves []Wave
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.Vertex) }

// Bytes returns the size of the arrays.
func (g *Graph) Bytes() int64 { return Bytes(int64(g.Vertices()), int64(len(g.Heads))) }

// Bytes returns the size of a Graph with so many vertices and shortcuts.
func Bytes(vertices, shortcuts int64) int64 {
	const perVertex, perShortcut = 8*4 + 2, 2*4 + 2*2
	return perVertex*vertices + perShortcut*shortcuts
}

// HeadsOf returns the heads of the shortcuts up from r.
func (g *Graph) HeadsOf(r uint32) []uint32 { return g.Heads[g.First[r]:g.First[r+1]] }

// DepthsOf returns the depths of HeadsOf(r), which fall.
func (g *Graph) DepthsOf(r uint32) []uint16 { return g.HeadDepths[g.First[r]:g.First[r+1]] }

// Below returns the shortcuts that lead up to r.
func (g *Graph) Below(r uint32) (tails []uint32, places []uint16) {
	start, end := g.LowerFirst[r], g.LowerFirst[r+1]
	return g.Tails[start:end], g.Places[start:end]
}

// Place returns the place of head among HeadsOf(tail), and whether it is there.
func (g *Graph) Place(tail, head uint32) (int, bool) {
	first, end := int(g.First[tail]), int(g.First[tail+1])
	// Most rows are short, and four heads can be searched without a branch.
	const few = 4
	if end-first > few || first+few > len(g.Heads) {
		return slices.BinarySearch(g.Heads[first:end], head)
	}
	heads, place := (*[few]uint32)(g.Heads[first:]), few
	if heads[3] == head {
		place = 3
	}
	if heads[2] == head {
		place = 2
	}
	if heads[1] == head {
		place = 1
	}
	if heads[0] == head {
		place = 0
	}
	return place, place < end-first
}

// Shared returns how many ancestors two vertices have in common, each counting as
// its own. They are the ancestors at the depths below that number.
func (g *Graph) Shared(a, b uint32) int {
	// In a postorder, the first ancestor of the lower vertex that is not below the
	// higher one is an ancestor of both.
	low, high := min(a, b), max(a, b)
	for low != None && g.runEnd[low] < high {
		low = g.Parent[g.runEnd[low]]
	}
	if low == None {
		return 0
	}
	return int(g.Depth[max(low, high)]) + 1
}

// AppendAncestors appends, in rising order and once each, the ranks below stop that
// are in ranks or are ancestors of those. ranks must be sorted and below stop.
func (g *Graph) AppendAncestors(dst, ranks []uint32, stop uint32) []uint32 {
	for i, r := range ranks {
		next := stop
		if i+1 < len(ranks) {
			next = ranks[i+1] // The climb from there finds the rest.
		}
		for ; r < next; r = g.Parent[r] {
			dst = append(dst, r)
		}
	}
	return dst
}

// deriveTree fills in what follows from Parent. It reports false if the tree is too
// tall for depths of 16 bits.
func (g *Graph) deriveTree() bool {
	n := g.Vertices()
	g.Depth = make([]uint16, n)
	g.runEnd = make([]uint32, n)
	sum := 0
	for r := n - 1; r >= 0; r-- {
		depth := 0
		g.runEnd[r] = uint32(r)
		if parent := g.Parent[r]; parent != None {
			depth = int(g.Depth[parent]) + 1
			if parent == uint32(r)+1 {
				g.runEnd[r] = g.runEnd[parent]
			}
		}
		g.Depth[r] = uint16(depth)
		g.Height = max(g.Height, depth+1)
		sum += depth + 1
	}
	g.MeanDepth = float64(sum) / float64(max(n, 1))
	return g.Height <= math.MaxUint16
}

func (g *Graph) countTriangles() {
	for r := range g.Vertices() {
		degree := int64(g.First[r+1] - g.First[r])
		g.Triangles += degree * (degree - 1) / 2
	}
}
