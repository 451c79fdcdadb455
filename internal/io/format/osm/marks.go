package osm

import (
	"cmp"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
	"github.com/ppsp-pipe/ppsp/internal/road/profile"
)

// applyMarks turns barriers, private gates and signals into rules.
func (n *network) applyMarks() {
	seen := make([]bool, n.draft.Names.Count())
	var gates []uint32
	facing := make(map[uint32]profile.Node)
	for _, m := range n.marks {
		slot, onRoad := n.draft.Names.FindNumber(m.id)
		if !onRoad || seen[slot] {
			continue
		}
		seen[slot] = true
		switch m.Access {
		case profile.Closed:
			n.rules.Barriers = append(n.rules.Barriers, slot)
		case profile.Local:
			gates = append(gates, slot)
		}
		if m.Forward == m.Backward {
			n.addDelay(slot, rules.Anywhere, m.Forward)
		} else {
			facing[slot] = m.Node
		}
	}
	n.applyGates(gates)
	n.applyFacingDelays(facing)
}

func (n *network) addDelay(vertex, from uint32, seconds float64) {
	if n.timed && seconds > 0 {
		n.rules.Delays = append(n.rules.Delays, rules.Delay{Vertex: vertex, From: from, Cost: seconds})
	}
}

// applyGates makes the edges at each private gate local. A gate is sometimes mapped
// on the junction itself, so only the edges of the least road there count.
func (n *network) applyGates(gates []uint32) {
	if len(gates) == 0 {
		return
	}
	d := n.draft
	isGate := make([]bool, d.Names.Count())
	for _, gate := range gates {
		isGate[gate] = true
	}
	edgesAt := make(map[uint32][]uint32)
	for i, tail := range d.Tails {
		edge := uint32(i + 1)
		if d.EdgeIDs != nil {
			edge = d.EdgeIDs[i]
		}
		for _, end := range [...]uint32{tail, d.Heads[i]} {
			if isGate[end] {
				edgesAt[end] = append(edgesAt[end], edge)
			}
		}
	}
	rankOf := func(edge uint32) ways.Rank { return d.Ways.Of(edge).Rank() }
	for _, edges := range edgesAt {
		least := slices.MinFunc(edges, func(a, b uint32) int { return cmp.Compare(rankOf(a), rankOf(b)) })
		for _, edge := range edges {
			if rankOf(edge) == rankOf(least) {
				n.rules.LocalEdges = append(n.rules.LocalEdges, edge)
			}
		}
	}
	slices.Sort(n.rules.LocalEdges)
	n.rules.LocalEdges = slices.Compact(n.rules.LocalEdges)
}

// applyFacingDelays charges those who come up to a signal or a sign from the side that it faces.
func (n *network) applyFacingDelays(facing map[uint32]profile.Node) {
	if len(facing) == 0 {
		return
	}
	for _, r := range n.roads {
		for i := 1; i < len(r.slots); i++ {
			before, after := r.slots[i-1], r.slots[i]
			if before != missing && after != missing {
				n.addDelay(after, before, facing[after].Forward)
				n.addDelay(before, after, facing[before].Backward)
			}
		}
	}
}
