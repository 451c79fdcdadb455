package shard

import "github.com/ppsp-pipe/ppsp/messages"

// walk follows a search's parents for as long as this shard owns the vertices. Of
// parallel arcs it names the lightest, which is the one that gave the label.
func (s *Shard) walk(walk messages.Walk) {
	if !s.owns(walk.Vertex) {
		return
	}
	search, report := s.searches[walk.Search], &s.report
	v := walk.Vertex
	for v != messages.None && s.owns(v) {
		parent := search.labels.Page(v).Parents[uint8(v)]
		if parent != messages.None {
			edge := s.graph.EdgeFrom(parent, v, search.Backward)
			report.Hops = append(report.Hops, messages.Hop{Vertex: parent, Edge: edge})
		}
		v = parent
	}
	report.Trails = append(report.Trails, messages.Trail{ID: walk.ID, End: uint32(len(report.Hops)), Next: v})
}
