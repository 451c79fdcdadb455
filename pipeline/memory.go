package pipeline

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

// searchBytes estimates the state of a search that reaches the whole graph:
// its labels, its parents, each shard's table of pages, and its queue, which
// among hubs holds most vertices.
func (s *settings) searchBytes(g *layout.Graph) int64 {
	perVertex := int64(10)
	if s.Paths {
		perVertex += 4
	}
	if g.Profile.Hubs {
		perVertex += 24
	}
	return perVertex*int64(g.Vertices) + int64(max(s.shards, s.workers))*int64(g.Vertices)/32 + 16<<10
}
