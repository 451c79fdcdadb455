package coordinator

import "github.com/ppsp-pipe/ppsp/messages"

// A path is two walks, from the meeting back to the roots. A walk moves from
// shard to shard, one a round, and holds its search's labels until it ends. Its
// id is 2×pair + side.

func (c *Coordinator) startWalk(pair, side uint32) {
	if from := c.outcome.Answers[pair].Meeting; c.task.Paths && from != messages.None {
		c.walk(2*pair+side, from)
	}
}

func (c *Coordinator) walk(id, from uint32) {
	search := c.searchOf(id)
	c.searches[search].walks++
	c.order.Walks = append(c.order.Walks, messages.Walk{ID: id, Search: search, Vertex: from})
}

func (c *Coordinator) searchOf(walk uint32) uint32 {
	switch {
	case len(c.task.Pairs) == 0:
		return 0
	case walk%2 == 0:
		return c.task.Pairs[walk/2].A
	}
	return c.task.Pairs[walk/2].B
}

// follow records the trails in a report, and passes on those that go further.
func (c *Coordinator) follow(r *messages.Report) {
	var start uint32
	for _, trail := range r.Trails {
		hops := &c.outcome.Answers[trail.ID/2].Hops[trail.ID%2]
		*hops, start = append(*hops, r.Hops[start:trail.End]...), trail.End
		c.searches[c.searchOf(trail.ID)].walks--
		if trail.Next != messages.None {
			c.walk(trail.ID, trail.Next)
		}
	}
}
