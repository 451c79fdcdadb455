// Package build turns a list of edges into a graph: it numbers the vertices so
// that neighbours lie near each other in memory, and sorts the arcs into rows.
// A Draft belongs to one goroutine.
package build

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// Draft collects a graph for Build. Vertices are the slots of Names. Whoever
// fills a Draft checks each weight with CheckWeight and keeps coordinates
// finite. The zero Draft is an empty undirected graph.
type Draft struct {
	Names    ids.Names
	Directed bool
	Origin   layout.Origin

	Tails, Heads []uint32
	Weights      []float64
	// EdgeIDs, if not nil, holds each entry's edge id. Otherwise entry i is
	// edge i+1.
	EdgeIDs []uint32
	// Lengths, if not nil, is the second quantity, by edge id - 1.
	Lengths []float64
	Details layout.EdgeDetails

	// Coords holds Dims numbers for each slot: see SetCoords. If any vertex
	// has none, Build keeps those that there are but offers no bound.
	Coords []float64
	Dims   int
	Metric geo.Metric

	// Rules, if not nil, names vertices by slot.
	Rules *rules.Rules
	// Ways names the edges of a map.
	Ways ways.Table

	// KeepOrder turns off renumbering within a component, to measure its worth.
	KeepOrder bool
}

// Add appends an edge whose id is its position.
func (d *Draft) Add(tail, head uint32, weight float64) {
	d.AddEdge(tail, head, weight, uint32(len(d.Tails))+1)
}

// AddEdge appends an edge with the given id, from 1. Ids may have gaps, and on
// a directed graph the two directions of one edge may share an id.
func (d *Draft) AddEdge(tail, head uint32, weight float64, id uint32) {
	n := len(d.Tails)
	if d.EdgeIDs == nil && int(id) != n+1 {
		d.EdgeIDs = ids.Identity(n + 1)[1:]
	}
	if d.EdgeIDs != nil {
		d.EdgeIDs = append(d.EdgeIDs, id)
	}
	if n == cap(d.Tails) { // Doubling copies far less than append's own growth.
		d.Tails = slices.Grow(d.Tails, n)
		d.Heads = slices.Grow(d.Heads, n)
		d.Weights = slices.Grow(d.Weights, n)
	}
	d.Tails = append(d.Tails, tail)
	d.Heads = append(d.Heads, head)
	d.Weights = append(d.Weights, weight)
}

// SetCoords places the vertex in a slot. The first call fixes Dims, and later
// points must have as many numbers. A geographic point is longitude, latitude.
func (d *Draft) SetCoords(slot uint32, point ...float64) {
	d.Dims = len(point)
	d.padCoords(int(slot) + 1)
	copy(d.Coords[int(slot)*d.Dims:], point)
}

// padCoords marks the coordinates of the first n slots as missing where they
// were never set.
func (d *Draft) padCoords(n int) {
	for len(d.Coords) < n*d.Dims {
		d.Coords = append(d.Coords, math.NaN())
	}
}

func (d *Draft) edgeID(i int) uint32 {
	if d.EdgeIDs != nil {
		return d.EdgeIDs[i]
	}
	return uint32(i) + 1
}
