package turns

// Spread turns sets of bits, by routing vertex, into sets by the user's vertex, to
// draw what a search reached. A junction gets the bits of all its routing vertices,
// and a vertex within a segment those that both its ends have.
func (n *Network) Spread(bits []uint8) []uint8 {
	if !n.HasRules() {
		return bits
	}
	spread := make([]uint8, n.Graph.Vertices)
	for routing, set := range bits {
		spread[n.VertexOf(uint32(routing))] |= set
	}
	s := n.model.segments
	for segment := range uint32(s.count()) {
		_, end := s.lastArc(segment)
		shared := spread[s.tails[segment]] & spread[end]
		for _, arc := range s.arcsOf(segment) {
			spread[s.out.Heads[arc]] |= shared
		}
	}
	return spread
}
