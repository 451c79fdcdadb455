package coordinator

import "github.com/ppsp-pipe/ppsp/messages"

// The path of a pair is two walks, from the meeting back to a root of each search;
// that of a target is one. A walk moves from shard to shard, one a round, and its
// search keeps its labels until it ends. Its id is 2×question + side.

func (c *Coordinator) startWalk(question, side uint32) {
	meeting := c.outcome.Answers[question].Meeting
	if c.task.Paths && meeting != messages.None {
		c.orderWalk(2*question+side, meeting)
	}
}

func (c *Coordinator) orderWalk(id, from uint32) {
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

// followTrails records the hops in a report, and passes on the walks that go further.
func (c *Coordinator) followTrails(report *messages.Report) {
	var start uint32
	for _, trail := range report.Trails {
		hops := &c.outcome.Answers[trail.ID/2].Hops[trail.ID%2]
		*hops = append(*hops, report.Hops[start:trail.End]...)
		start = trail.End
		c.searches[c.searchOf(trail.ID)].walks--
		if trail.Next != messages.None {
			c.orderWalk(trail.ID, trail.Next)
		}
	}
}
