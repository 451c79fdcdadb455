package hierarchy

import (
	"math/bits"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/chordal"
)

// none stands for no rank.
const none = chordal.None

const (
	// transitShare is how many entries the transit labels may have for each shortcut.
	transitShare = 1
	// leastTransitSize is the smallest subtree whose root may be a transit vertex.
	// Under that a walk is as quick as a stored label.
	leastTransitSize = 32
)

// shape is all of an index that no weight affects.
type shape struct {
	*chordal.Graph
	// transitBefore counts, for each rank and for one past the last, the transit
	// vertices of lower rank. They are the roots of the largest subtrees, so every
	// ancestor of one is one too.
	transitBefore  []uint32
	transitEntries int64
	keep           *layout.Owner // the arrays may be mapped from the graph's file
}

func newShape(contracted *chordal.Graph, keep *layout.Owner) *shape {
	s := &shape{Graph: contracted, keep: keep}
	n := uint32(s.Vertices())
	var entries [32]int64 // of the labels, by the logarithm of the size of the subtree
	for r := range n {
		entries[bits.Len32(s.Size(r))-1] += int64(s.Depth[r]) + 1
	}
	octave := len(entries) - 1
	for ; 1<<octave > leastTransitSize; octave-- {
		if s.transitEntries+entries[octave-1] > transitShare*int64(len(s.Heads)) {
			break
		}
		s.transitEntries += entries[octave-1]
	}
	s.transitBefore = make([]uint32, n+1)
	for r := range n {
		s.transitBefore[r+1] = s.transitBefore[r] + min(s.Size(r)>>octave, 1)
	}
	return s
}

func (s *shape) isTransit(r uint32) bool { return s.transitBefore[r+1] > s.transitBefore[r] }

func (s *shape) transitVertices() int { return int(s.transitBefore[s.Vertices()]) }
