package build

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

// minorReach is how many clearances from a restriction a U-turn stays banned where the
// street only goes on. That is about a block.
const minorReach = 6

// banCloseUTurns returns runs that ban the U-turns that would only dodge a restriction: at
// any junction within the clearance, which is the same crossing, and farther off where there
// is just one public way on, as at the mouth of a private drive.
func banCloseUTurns(g *layout.Graph, isLocal []bool) []rules.Run {
	isNamed := map[[2]uint32]bool{} // U-turns that have a rule, by their from and via
	var restricted []uint32
	for _, run := range g.Rules.Runs {
		vs := run.Vertices
		for i := 1; i+1 < len(vs); i++ {
			if vs[i-1] == vs[i+1] {
				isNamed[[2]uint32{vs[i-1], vs[i]}] = true
			}
		}
		restricted = append(restricted, vs[1], vs[len(vs)-2])
	}
	var bans []rules.Run
	slices.Sort(restricted)
	for _, centre := range slices.Compact(restricted) {
		for _, v := range around(g, centre, minorReach*g.Rules.UTurnClearance)[1:] {
			onward := publicNeighbours(g, v, isLocal)
			all := slices.Concat(g.Topology.Out.Neighbours(v), g.Topology.In.Neighbours(v))
			slices.Sort(all)
			// In mid-street a U-turn is banned already, and with no way on it is needed.
			if len(slices.Compact(all)) < 3 || len(onward) < 2 {
				continue
			}
			if len(onward) > 2 && g.Geometry.Line(centre, v) > g.Rules.UTurnClearance {
				continue
			}
			for _, from := range g.Topology.In.Neighbours(v) {
				if turn := [2]uint32{from, v}; slices.Contains(onward, from) && !isNamed[turn] {
					isNamed[turn] = true
					bans = append(bans, rules.Run{Vertices: []uint32{from, v, from}, Kind: rules.Banned})
				}
			}
		}
	}
	return bans
}

// publicNeighbours returns the vertices to which an edge that is not local leads from v.
func publicNeighbours(g *layout.Graph, v uint32, isLocal []bool) []uint32 {
	out := &g.Topology.Out
	var heads []uint32
	for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
		if !isLocal[out.Edges[arc]] && !slices.Contains(heads, out.Heads[arc]) {
			heads = append(heads, out.Heads[arc])
		}
	}
	return heads
}

// around returns a vertex, then some that it leads to without leaving a circle about it.
func around(g *layout.Graph, centre uint32, radius float64) []uint32 {
	// A block has fewer vertices, and a file could put any number in one spot.
	const most = 100
	found := []uint32{centre}
	for i := 0; i < len(found); i++ {
		onward := g.Topology.Out.Neighbours(found[i])
		for _, v := range onward[:min(len(onward), most)] {
			isCrowded := len(g.Topology.Out.Neighbours(v))+len(g.Topology.In.Neighbours(v)) > most
			if len(found) < most && !isCrowded && !slices.Contains(found, v) && g.Geometry.Line(centre, v) <= radius {
				found = append(found, v)
			}
		}
	}
	return found
}
