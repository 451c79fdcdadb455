package shard

import "github.com/ppsp-pipe/ppsp/messages"

// walk follows a search's parents for as long as this shard owns the vertices.
// Of parallel arcs it names the lightest, which is the one that gave the label.
func (s *Shard) walk(w messages.Walk) {
	if !s.owns(w.Vertex) {
		return
	}
	q, r, v := s.searches[w.Search], &s.report, w.Vertex
	for v != messages.None && s.owns(v) {
		parent := q.page(v).parents[uint8(v)]
		if parent != messages.None {
			r.Hops = append(r.Hops, messages.Hop{Vertex: parent, Edge: s.graph.EdgeFrom(parent, v, q.Backward)})
		}
		v = parent
	}
	r.Trails = append(r.Trails, messages.Trail{ID: w.ID, End: uint32(len(r.Hops)), Next: v})
}
