package chordal

// Wave is shards that can be worked on at once. A shard is some ranks in rising
// order, and every descendant of one is earlier in the shard or in an earlier wave.
type Wave [][]uint32

const (
	// firstShards is about how many shards the first wave has, which holds nearly all
	// vertices. Many cores then stay busy to its end.
	firstShards = 64
	// leastShard is the fewest vertices that are worth handing to another goroutine.
	leastShard = 2048
)

// planWaves cuts the tree into subtrees. The first wave has the subtrees up to some
// size, and each later one has what remains of the subtrees up to twice the size.
func (g *Graph) planWaves() {
	n := g.Vertices()
	planned := make([]uint32, 0, n)
	waiting := make([]uint32, n)
	for r := range waiting {
		waiting[r] = uint32(r)
	}
	for limit := uint32(max(n/firstShards, leastShard)); len(waiting) > 0; limit *= 2 {
		var wave Wave
		later := waiting[:0]
		start, covered := len(planned), uint32(0)
		for _, r := range waiting {
			if g.Size(r) > limit {
				later = append(later, r)
				continue
			}
			planned = append(planned, r)
			if parent := g.Parent[r]; parent != None && g.Size(parent) <= limit {
				continue
			}
			covered += g.Size(r)
			if covered >= limit/2 { // Smaller subtrees share a shard.
				wave = append(wave, planned[start:])
				start, covered = len(planned), 0
			}
		}
		if start < len(planned) {
			wave = append(wave, planned[start:])
		}
		g.Waves = append(g.Waves, wave)
		waiting = later
	}
}

// Size returns the number of vertices in the subtree of r.
func (g *Graph) Size(r uint32) uint32 { return r - g.Lowest[r] + 1 }
