package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Client sends an engine's work to workers.
type Client struct {
	*endpoint
	graph *layout.Graph
	part  layout.Part
	job   *job // nil for a graph in parts

	mutex   sync.Mutex
	workers []string // by shard; nil until they are found again
}

// Dial connects, and waits for workers that hold g: a whole graph, or the index
// that WriteParts wrote.
func Dial(ctx context.Context, config Config, g *graph.Graph) (*Client, error) {
	c := &Client{graph: layout.Of(g)}
	if c.graph.Part.Number > 0 {
		return nil, fmt.Errorf("the graph is %v, which is for a worker; a client needs the index", c.graph.Part)
	}
	var err error
	c.part, err = describe(ctx, c.graph)
	if err != nil {
		return nil, err
	}
	c.endpoint, err = connect(ctx, config, service+" client")
	if err != nil {
		return nil, err
	}
	c.workers, err = c.find(ctx)
	if err != nil {
		c.conn.Close()
		return nil, err
	}
	if c.graph.Part.Count == 0 {
		c.job = &job{client: c, store: store{c.endpoint, graphKey(c.part)}}
	}
	return c, nil
}

// Option makes queries run on the workers. The engine must be on the graph that
// was given to Dial, and the queries must not change it.
func (c *Client) Option() pipeline.Option {
	if c.job != nil {
		return pipeline.WithExtension(c.job)
	}
	return pipeline.WithExtension(&driver.Extension{Remote: c})
}

// Close ends the client, once its queries have ended. If they were all finished,
// it removes their stored results. Otherwise those stay, for a client that asks
// the same again.
func (c *Client) Close(finished bool) error {
	defer c.conn.Close()
	if !c.conn.IsConnected() && (c.job == nil || !finished) {
		return nil // What the client leaves on the workers and the server expires.
	}
	ctx := context.Background()
	var err error
	if c.job != nil {
		err = c.job.close(ctx, finished)
	}
	return errors.Join(err, c.flush(ctx))
}

// team returns a worker for each shard.
func (c *Client) team(ctx context.Context) (workers []string, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.workers == nil {
		c.workers, err = c.find(ctx)
	}
	return c.workers, err
}

// forgetTeam makes the next task look for workers again.
func (c *Client) forgetTeam() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.workers = nil
}
