package bench

import (
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
)

// A numbering is an order in which peers are given the vertices of a graph. The
// engine renumbers the vertices as it loads them, so that neighbours lie close in
// memory. That speeds up any search, so a peer runs in both orders.
type numbering struct {
	suffix  string        // of a contender's name
	graph   *layout.Graph // its positions are the numbers, and so are its ids
	numbers []uint32      // by position in the arena's graph
	heap    *peer.Dijkstra
}

// fileOrder returns the numbering of the arena's file.
func (a *arena) fileOrder() *numbering {
	if a.asInFile == nil {
		g := *a.bare
		g.IDs = ids.Table{Count: g.Vertices}
		a.asInFile = &numbering{graph: &g, numbers: ids.Identity(g.Vertices), heap: a.heap}
	}
	return a.asInFile
}

// engineOrder returns the numbering that the engine searches in.
func (a *arena) engineOrder() *numbering {
	if a.asInEngine == nil {
		g := *a.fileOrder().graph
		g.Index = ids.Identity(g.Vertices)
		g.Position = g.Index
		a.asInEngine = &numbering{", renumbered", &g, a.bare.Index, peer.NewDijkstra(peer.New(&g))}
	}
	return a.asInEngine
}
