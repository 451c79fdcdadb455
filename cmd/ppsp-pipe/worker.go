package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

type workerFlags struct {
	reading         *graphFlags
	nats            *natsFlags
	embed           bool
	listen, store   string
	slots, replicas int
	index           pipeline.IndexMode
	maxMemory       byteSize
}

func workerCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker GRAPH",
		Short: "Answer queries for a cluster on NATS",
		Long: `Hold a graph, and answer for any query command that is given --nats, until interrupted.
Workers that have the whole graph share a batch, and may join and leave while it runs.
Workers that each have one file from convert --parts share a graph.`,
		Example: `  ppsp-pipe worker roads.ppsp --embed
  ppsp-pipe worker roads.ppsp --nats nats://127.0.0.1:4222
  ppsp-pipe batch roads.ppsp pairs.csv --nats nats://127.0.0.1:4222`,
		Args: arguments(1, 1),
	}
	f := new(workerFlags)
	flags := cmd.Flags()
	flags.BoolVar(&f.embed, "embed", false, "also run a NATS server, with no credentials, and join that")
	flags.StringVar(&f.listen, "listen", "127.0.0.1:4222", "where that server listens, as `HOST:PORT`")
	flags.StringVar(&f.store, "store", "", "keep that server's queues in `FOLDER`, so that they outlive it (default a temporary one)")
	flags.Var(count{&f.slots, 0, 4096}, "workers", "goroutines that work on batches at once (default GOMAXPROCS)")
	flags.Var(&f.maxMemory, "max-memory", "the most memory for searches and an index here, such as 512MiB")
	indexFlag(flags, &f.index, "when to build an index of a whole graph, unless the client wants the search")
	flags.Var(count{&f.replicas, 1, cluster.MaxReplicas}, "nats-replicas", "keep the queue and its jobs on N servers of a NATS cluster (default as the queue has, or 1)")
	f.nats = addNATSFlags(c, cmd, "join the NATS server at `URL`")
	f.reading = addGraphFlags(cmd)
	cmd.MarkFlagsOneRequired("nats", "embed")
	cmd.MarkFlagsMutuallyExclusive("nats", "embed")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.work(cmd.Context(), c, args[0]) }
	return cmd
}

func (f *workerFlags) work(ctx context.Context, c *console, path string) (err error) {
	err = cmp.Or(f.nats.check(), f.nats.refuse("is not for a worker; store landmarks with convert", "landmarks"))
	if !f.embed {
		err = cmp.Or(err, f.nats.refuse("needs --embed", "listen", "store"))
	}
	if err != nil {
		return err
	}
	f.reading.parts, f.reading.detached = true, true
	g, err := f.reading.load(ctx, c, path)
	if err != nil {
		return err
	}
	debug.FreeOSMemory() // What parsing left, since a worker may idle for long.
	host, _ := os.Hostname()
	config := cluster.WorkerConfig{
		Config: f.nats.Config, Name: host + ":" + inputName(path),
		Slots: f.slots, MaxBytes: int(f.maxMemory), Index: f.index, Replicas: f.replicas,
	}
	if f.embed {
		server, failed := cluster.Embed(f.listen, f.store)
		if failed != nil {
			return failed
		}
		defer func() { err = cmp.Or(err, server.Close()) }()
		if server.Exposed() {
			c.warn("anyone who can reach " + f.listen + " can read and forge answers; for credentials and TLS, run nats-server and give --nats")
		}
		config.URL = server.URL()
		c.say("NATS server listening at " + config.URL)
	}
	worker, err := cluster.StartWorker(ctx, config, g)
	if err != nil {
		return err
	}
	defer worker.Close()
	c.say(fmt.Sprintf("ready, with %v", worker))
	<-ctx.Done()
	return nil
}
