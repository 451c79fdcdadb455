package cluster

import (
	"context"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// vanishing is a client that never tells the workers that a task has ended.
type vanishing struct {
	*Client
	driver.Link
}

func (v *vanishing) Start(ctx context.Context, task *algorithms.Task) (_ driver.Link, err error) {
	v.Link, err = v.Client.Start(ctx, task)
	return v, err
}

func (*vanishing) Close() {}

func TestAWorkerKeepsNoTaskThatHasEndedOrWasAbandoned(t *testing.T) {
	const patience = 2 * time.Minute
	built, err := gen.Road(10, 1).Build(t.Context())
	require.NoError(t, err)
	index := filepath.Join(t.TempDir(), "cut.ppsp")
	require.NoError(t, WriteParts(t.Context(), index, wrap(built), 1))
	g, err := loader.Open(t.Context(), index, format.WithParts)
	require.NoError(t, err)
	part, err := loader.Open(t.Context(), PartPath(index, 1), format.WithParts)
	require.NoError(t, err)
	server, err := Embed("127.0.0.1:0", t.TempDir())
	require.NoError(t, err)
	defer func() { assert.NoError(t, server.Close()) }()
	worker, err := StartWorker(t.Context(), WorkerConfig{Config: Config{URL: server.URL(), Timeout: time.Hour}}, part)
	require.NoError(t, err)
	defer worker.Close()
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	defer func() { assert.NoError(t, engine.Close()) }()

	for name, c := range map[string]struct {
		timeout time.Duration
		remote  func(*Client) driver.Remote
	}{
		"ended":     {time.Hour, func(c *Client) driver.Remote { return c }},
		"abandoned": {2 * time.Second, func(c *Client) driver.Remote { return &vanishing{Client: c} }},
	} {
		client, err := Dial(t.Context(), Config{URL: server.URL(), Timeout: patience}, g)
		require.NoError(t, err)
		client.Timeout = c.timeout
		_, err = engine.SSSP(t.Context(), slices.Collect(g.Vertices())[0], pipeline.WithExtension(&driver.Extension{Remote: c.remote(client)}))
		require.NoError(t, err)
		assert.Eventually(t, func() bool {
			worker.host.mutex.Lock()
			defer worker.host.mutex.Unlock()
			return len(worker.host.runs) == 0
		}, patience, 10*time.Millisecond, name)
		client.conn.Close()
	}
}
