package driver

import (
	"context"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/messages"
)

// Shards is the shards of one task, wherever they run.
type Shards interface {
	// Round gives the order to every shard, along with the batches sent to it
	// in the round before, and returns every shard's report.
	Round(ctx context.Context, order *messages.Order) ([]*messages.Report, error)
}

// Rounds is the round loop of every driver. It passes orders and reports between
// a coordinator and the shards until the task is done, or check gives an error.
func Rounds(ctx context.Context, c *coordinator.Coordinator, task *algorithms.Task, config coordinator.Config, shards Shards, check func() error) error {
	order := c.Start(task, config)
	for order != nil {
		reports, err := shards.Round(ctx, order)
		if err != nil {
			return err
		}
		// A shard abandons its round when ctx ends, and its report is then incomplete.
		if err := ctx.Err(); err != nil {
			return err
		}
		order, err = c.Next(reports)
		if err != nil {
			return err
		}
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}
