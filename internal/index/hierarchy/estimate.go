package hierarchy

import (
	"math"
	"slices"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

// What the steps of a build take on one core, from BenchmarkBuild.
const (
	orderNanosPerVertex       = 70
	orderNanosPerShortcut     = 65
	contractNanosPerVertex    = 140
	contractNanosPerShortcut  = 22
	customizeNanosPerVertex   = 45
	customizeNanosPerShortcut = 24
	customizeNanosPerTriangle = 0.6
	lengthsFactor             = 1.5 // of customizing with a second quantity
)

func orderTime(vertices, shortcuts int64) time.Duration {
	return time.Duration(orderNanosPerVertex*vertices + orderNanosPerShortcut*shortcuts)
}

func contractTime(g *layout.Graph, shortcuts int64) time.Duration {
	return time.Duration(contractNanosPerVertex*int64(g.Vertices) + contractNanosPerShortcut*shortcuts)
}

func customizeTime(g *layout.Graph, shortcuts, triangles int64) time.Duration {
	oneWay := customizeNanosPerVertex*float64(g.Vertices) + customizeNanosPerShortcut*float64(shortcuts) + customizeNanosPerTriangle*float64(triangles)
	if g.Lengths != nil {
		oneWay *= lengthsFactor
	}
	return time.Duration(oneWay) * time.Duration(directions(g))
}

// Estimate returns about how long Build takes on one core, from a small sample of g.
// It is good to a factor of four on graphs that suit a hierarchy.
//
// A tree needs next to no shortcuts. The cost comes from the edges beyond those of a
// tree, and in the plane the triangles grow as the power 1.5 of their number.
func Estimate(g *layout.Graph) time.Duration {
	const shortcutsPerVertex, shortcutsPerExtraEdge, triangleFactor = 1.5, 10, 0.7
	n := float64(g.Vertices)
	extraEdges := max(n*meanDegree(g)/2-n, 0)
	shortcuts := int64(shortcutsPerVertex*n + shortcutsPerExtraEdge*extraEdges)
	triangles := int64(triangleFactor * math.Pow(extraEdges, 1.5))
	return orderTime(int64(g.Vertices), shortcuts) + contractTime(g, shortcuts) + customizeTime(g, shortcuts, triangles)
}

// meanDegree estimates how many distinct neighbours a vertex has, in either direction.
func meanDegree(g *layout.Graph) float64 {
	const samples, mostListed = 512, 64
	input := neighbours(g)
	var listed []uint32
	distinct, all := 0, 0
	for v := 0; v < g.Vertices; v += g.Vertices/samples + 1 {
		listed = listed[:0]
		for _, rows := range input {
			heads := rows.Of(uint32(v))
			listed = append(listed, heads[:min(len(heads), mostListed)]...)
		}
		slices.Sort(listed)
		all += len(listed)
		distinct += len(slices.Compact(listed))
	}
	if all == 0 {
		return 0
	}
	return float64(len(input)*g.Topology.Arcs()) / float64(g.Vertices) * float64(distinct) / float64(all)
}

// project estimates the shortcuts and the triangles that contracting the remainder
// will add. On a road graph each stage leaves fewer arcs. On a mesh it leaves as many,
// and so adds as many shortcuts, until the vertices are down to one clique.
func project(before, now order.Progress) (shortcuts, triangles int64) {
	const meshArcs = 0.95                           // the share of its arcs that a mesh keeps in a stage
	const roadFactor, meshFactor = 0.04, 0.17       // of the arcs to the power 1.5
	const roadShortcuts, meshShortcuts = 0.12, 0.33 // for each arc, and each factor e of cliques
	arcs, vertices := float64(now.Arcs), float64(now.Vertices)
	perArc, factor := roadShortcuts, roadFactor
	if arcs > meshArcs*float64(before.Arcs) {
		perArc, factor = meshShortcuts, meshFactor
	}
	cliques := vertices / (1 + arcs/vertices)
	return int64(arcs * max(perArc*math.Log(cliques), 0.5)), int64(factor * math.Pow(arcs, 1.5))
}

// What queries take on one core, from BenchmarkPairs, BenchmarkTable and BenchmarkTree.
const (
	labelNanos                = 400
	labelNanosPerByteAndLevel = 0.007 // the taller the tree, the more transit labels are merged
	cellNanos                 = 2
	cellNanosPerByte          = 0.011
	sweepNanosPerVertex       = 8
	sweepNanosPerShortcut     = 2.5
)

func (m *metric[W]) labelBytes() float64 { return m.MeanDepth * float64(m.numbers.entryBytes()) }
func (m *metric[W]) labelCost() float64 {
	return labelNanos + labelNanosPerByteAndLevel*m.labelBytes()*m.MeanDepth
}
func (m *metric[W]) cellCost() float64 { return cellNanos + cellNanosPerByte*m.labelBytes() }

func (m *metric[W]) sweepCost() float64 {
	return sweepNanosPerVertex*float64(m.Vertices()) + sweepNanosPerShortcut*float64(len(m.Heads))
}

func (m *metric[W]) costs() Costs {
	return Costs{
		Pair:      time.Duration(2 * m.labelCost()),
		Cell:      time.Duration(math.Ceil(m.cellCost())),
		Tree:      time.Duration(m.sweepCost()),
		Customize: customizeTime(m.graph, int64(len(m.Heads)), m.Triangles),
	}
}
