package pipeline

import (
	"context"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// farmWindows is how many times larger a stream's windows are when a farm
// solves them. Its workers fall idle at the end of each.
const farmWindows = 8

// farmOut is solve for a query whose tasks run elsewhere.
func (c *call) farmOut(ctx context.Context, s *solution) error {
	groups := sealed.Open(s.plan).Groups
	var task algorithms.Task
	work := protocol.Work{
		Tasks: len(groups),
		Task: func(i int) *protocol.Task {
			c.planner.Group(&task, s.plan, i)
			return sealed.Open(&task)
		},
		Done: func(i int, outcome *protocol.Outcome) {
			s.record(int(groups[i].Start), outcome)
			c.counts.Add(outcome.Counts)
		},
	}
	if c.strictMemory {
		work.MaxBytes = int(c.maxMemory)
	}
	return c.probe.Farm.Solve(ctx, work)
}
